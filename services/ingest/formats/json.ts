/** JSON records in any layout. `json/` cuts and parses them, and their fields tell what they are. */
import { BadEvent } from '../../../core/errors.ts';
import { ratings } from '../../../schemas/ratings.ts';
import { aminerShapes } from '../bibliography/aminer.ts';
import { openAlexShapes } from '../bibliography/openalex.ts';
import { parseRecord, type JsonObject } from '../json/parse.ts';
import { JsonRecords } from '../json/records.ts';
import { shapeOf } from '../json/shape.ts';
import { looksLikeSeconds } from '../table/times.ts';
import { attempt, draining, Empty, rejected, skipped, Undecided } from './format.ts';
import type { Format, Outcome } from './format.ts';

const SAMPLE_RECORDS = 100;
/** Comments, and the fence around text that was copied from Markdown. */
export const DECORATION = /^\s*(?:\/\/|#|```)/;
const OPENING = /^\s*(?:,?\s*\{\s*(?:["}]|$)|\[\s*(?:[{\]]|$))/;

export const json: Format = (sample, context) => {
  const lines = sample
    .split('\n', SAMPLE_RECORDS)
    .filter((line) => line.trim() !== '' && !DECORATION.test(line));
  const objectLines = lines.filter((line) => /^[\s,]*\{\s*".*\}[\s,]*$/.test(line));
  if (!OPENING.test(lines[0] ?? '') && objectLines.length * 2 <= lines.length) return undefined;

  const first = recordsIn(sample);
  if (first.length === 0) {
    if (isEmpty(sample)) throw new Empty('it holds no records', 'leave it out');
    throw new Undecided('it holds no whole JSON object', 'check that it is complete and valid');
  }
  const shape = shapeOf(first, [...openAlexShapes, ...aminerShapes], context);
  const { kind, origin, columns } = shape;
  if (!columns && first.some((record) => kind.clock && looksLikeSeconds(record[kind.clock]))) {
    const remedy = kind === ratings ? '; rename it to ts to have it read as seconds' : '';
    context.warn(
      `${kind.clock} looks like seconds, but in JSON it is read as milliseconds${remedy}`,
    );
  }

  const outcomes: Outcome[] = [];
  const read = (text: string): object | undefined =>
    shape.read(parseRecord(text, origin !== undefined));
  const records = new JsonRecords((text, line, problem) => {
    if (problem === undefined) outcomes.push(attempt(kind, line, text, read, text));
    else if (DECORATION.test(text)) outcomes.push(skipped(kind, line, text));
    else outcomes.push(rejected(kind, line, text, problem));
  });
  return {
    format: origin ? `${origin} JSON` : 'JSON',
    kinds: [kind],
    columns,
    ...draining(records, outcomes),
  };
};

function recordsIn(sample: string): JsonObject[] {
  const found: JsonObject[] = [];
  const records = new JsonRecords((text, _, problem) => {
    try {
      if (!problem && found.length < SAMPLE_RECORDS) found.push(parseRecord(text));
    } catch (error) {
      if (!(error instanceof BadEvent)) throw error;
    }
  });
  records.push(sample);
  return found;
}

function isEmpty(sample: string): boolean {
  let count = 0;
  const records = new JsonRecords(() => count++);
  records.push(sample);
  records.end();
  return count === 0 && !records.cutShort;
}
