/**
 * A table that was saved as JSON, as a data frame or a database saves one: each record is a row, and
 * its keys are the header. So `userId`, `score` and times in seconds mean what they do in a table.
 */
import { BadEvent } from '../../../core/errors.ts';
import { badValue } from '../../../core/events/fields.ts';
import { fileNameOf, type Context } from '../formats/format.ts';
import { layouts } from '../layouts/all.ts';
import { bind } from '../table/bind.ts';
import { IGNORED } from '../table/layout.ts';
import { matchNames, type Match } from '../table/match.ts';
import type { JsonObject } from './parse.ts';
import type { Chosen } from './shape.ts';

const MAX_KEYS = 1024;

/** Undefined unless some key has a table's spelling: among an event's own, a stray key is a slip. */
export function rowShape(records: readonly JsonObject[], context: Context): Chosen | undefined {
  const known = new Set(records.flatMap((record) => Object.keys(record)));
  const keys = [...known];
  const match = keys.length <= MAX_KEYS && bestMatch(keys, context);
  if (!match || match.columns.every((field, i) => field === IGNORED || field === keys[i])) {
    return undefined;
  }
  const { columns, layout } = match;
  const cellsOf = (record: JsonObject): string[] =>
    columns.map((field, i) => (field === IGNORED ? '' : cellOf(record[keys[i]!])));
  const { read } = bind(match, keys, records.map(cellsOf), { delimiter: '' }, context);

  return {
    kind: layout.kind,
    columns,
    read(record) {
      for (const [key, value] of Object.entries(record)) {
        if (!known.has(key)) throw badValue('the field', key, 'is not in the first records');
        if (isNested(value) && (columns[keys.indexOf(key)] ?? IGNORED) !== IGNORED) {
          throw badValue(key, value, 'is not a plain value');
        }
      }
      const { event, problem } = read({
        line: 0,
        text: '',
        cells: cellsOf(record),
        problem: undefined,
      })!;
      if (problem !== undefined) throw new BadEvent(problem);
      return event;
    },
  };
}

function bestMatch(keys: readonly string[], { options, source }: Context): Match | undefined {
  return layouts
    .filter(({ kind, join }) => !join && kind === (options.kind ?? kind))
    .flatMap((layout) => matchNames(layout, keys) ?? [])
    .filter(
      ({ vague, layout }) => !vague || options.kind || layout.fileName.test(fileNameOf(source)),
    )
    .sort((a, b) => b.score - a.score)[0];
}

function cellOf(value: unknown): string {
  return isNested(value) ? '' : [value].flat().join('|');
}

function isNested(value: unknown): boolean {
  return [value].flat().some((item) => typeof item === 'object' && item !== null);
}
