/** One JSON event a line, with the fields that `put` takes. The fields' names tell the kind. */
import { BadEvent, messageOf } from '../../../core/errors.ts';
import type { Kind } from '../../../core/events/kind.ts';
import { kinds } from '../../../schemas/kinds.ts';
import { attempt, fileNameOf, rejected, skipped, Unrecognised } from './format.ts';
import type { Context, Format, Outcome } from './format.ts';
import { Lines } from './lines.ts';

const SAMPLE_LINES = 100;
/** Comments, and the fence around text that was copied from Markdown. */
const DECORATION = /^\s*(?:\/\/|#|```)/;

type JsonObject = Record<string, unknown>;

export const jsonLines: Format = (sample, context) => {
  const start = sample
    .split('\n', SAMPLE_LINES)
    .filter((line) => line.trim() !== '' && !DECORATION.test(line));
  if (/^\s*\[\s*(?:\{|$)/.test(start[0] ?? '')) {
    throw new Unrecognised('it is a JSON array', `write one event a line, as jq -c '.[]' does`);
  }
  const objects = start.flatMap(objectIn);
  if (!start[0]?.trimStart().startsWith('{') && objects.length * 2 <= start.length)
    return undefined;

  const kind = kindOf(objects, context);
  if (objects.some((object) => kind.clock && looksLikeSeconds(object[kind.clock]))) {
    context.warn(`${kind.clock} looks like seconds, but in JSON it is read as milliseconds`);
  }

  const outcomes: Outcome[] = [];
  const read = (text: string): object => kind.parse(parseJson(text));
  const lines = new Lines((text, line, problem) => {
    if (problem) outcomes.push(rejected(kind, line, text, problem));
    else if (DECORATION.test(text)) outcomes.push(skipped(kind, line, text));
    else if (text.trim() !== '') outcomes.push(attempt(kind, line, text, read, text));
  });
  return {
    format: 'JSON Lines',
    kinds: [kind],
    read(text) {
      lines.push(text);
      return outcomes.splice(0);
    },
    end(cut) {
      lines.end(cut);
      return outcomes.splice(0);
    },
  };
};

function kindOf(objects: JsonObject[], { options, source }: Context): Kind {
  if (options.kind && !source.inFolder) return options.kind;
  const candidates = options.kind ? [options.kind] : kinds;
  const scores = candidates.map((kind) => objects.filter((object) => fits(object, kind)).length);
  const best = candidates.filter((_, i) => scores[i] === Math.max(1, ...scores));
  const named = best.length > 1 ? best.filter((k) => fileNameOf(source).includes(k.name)) : best;
  if (named.length === 1) return named[0]!;
  if (objects[0] === undefined) {
    throw new Unrecognised('no line is a whole JSON object', 'write one event a line');
  }
  const fields = Object.keys(objects[0]).join(', ').slice(0, 120);
  throw new Unrecognised(
    `cannot tell what kind of event has the fields ${fields}`,
    `name it with --as ${kinds.map((kind) => kind.name).join('|')}`,
  );
}

function fits(object: JsonObject, kind: Kind): boolean {
  return (
    kind.identity.every((field) => field in object) &&
    Object.keys(object).every((field) => kind.fields.includes(field))
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new BadEvent(`the line is not JSON: ${messageOf(error)}`);
  }
}

function objectIn(line: string): JsonObject[] {
  try {
    return line.trimStart().startsWith('{') ? [JSON.parse(line) as JsonObject] : [];
  } catch {
    return [];
  }
}

/** As milliseconds these would all fall in early 1970. */
function looksLikeSeconds(time: unknown): boolean {
  return Number(time) >= 1e8 && Number(time) < 1e10;
}
