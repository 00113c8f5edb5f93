/** What a file's JSON records are. One shape is chosen for the file, by the fields of its first ones. */
import type { Kind } from '../../../core/events/kind.ts';
import { kinds } from '../../../schemas/kinds.ts';
import { fileNameOf, Unrecognised, type Context } from '../formats/format.ts';
import { isTime, timeReader } from '../table/times.ts';
import type { JsonObject } from './parse.ts';
import { rowShape } from './row-shape.ts';

export interface Shape {
  /** Whose records these are, as in "OpenAlex". Tailrace's own events have no origin. */
  readonly origin?: string;
  readonly kind: Kind;
  /** For the rows of a table, the field that each key fills. */
  readonly columns?: readonly string[];
  /** The record could be of this shape, and hardly of another origin's. */
  fits(record: JsonObject): boolean;
  /** The record has something that the kind's own events never have. */
  isMarked(record: JsonObject): boolean;
  /** Undefined for a record to skip. Throws `BadEvent`. */
  read(record: JsonObject): object | undefined;
}

/** What is left of a shape once it is chosen. */
export type Chosen = Omit<Shape, 'fits' | 'isMarked'>;

export function shapeOf(
  records: readonly JsonObject[],
  foreign: readonly Shape[],
  context: Context,
): Chosen {
  const { options, source } = context;
  const marked = foreign.filter((shape) => records.some((record) => shape.isMarked(record)));
  const shapes = [...marked, ...kinds.map((kind) => ownShape(kind, context))].filter(
    ({ kind }) => kind === (options.kind ?? kind),
  );
  const scores = shapes.map((shape) => records.filter((record) => shape.fits(record)).length);
  const best = shapes.filter((_, i) => scores[i] === Math.max(1, ...scores));
  const isNamed = ({ kind }: Shape): boolean => fileNameOf(source).includes(kind.name);
  const isClear = best.length === 1 || best[0]?.origin !== undefined;
  const shape = isClear ? best[0] : (best.length > 0 ? best : marked).find(isNamed);
  if (shape && shapes.includes(shape)) return shape;
  const rows = best.length === 0 && rowShape(records, context);
  if (rows) return rows;
  if (options.kind && !source.inFolder) return shapes[0] ?? ownShape(options.kind, context);

  const fields = Object.keys(records[0] ?? {}).join(', ');
  const choices = best.length > 0 ? best.map(({ kind }) => kind) : kinds;
  throw new Unrecognised(
    `cannot tell what kind of event has the fields ${fields.slice(0, 120)}`,
    `name it with --as ${choices.map((kind) => kind.name).join('|')}`,
  );
}

/** An event with the fields that `put` takes. In a file, its time may also be a date. */
function ownShape(kind: Kind, { options: { dateOrder }, warn }: Context): Shape {
  const { clock: field = '' } = kind;
  const timeOf = timeReader({ field, header: '', cells: [], dateOrder, warn });
  return {
    kind,
    fits: (record) =>
      kind.identity.every((field) => field in record) &&
      Object.keys(record).every((field) => kind.fields.includes(field)),
    isMarked: () => false,
    read(record) {
      const time = kind.clock && record[field];
      const isDate = typeof time === 'string' && Number.isNaN(Number(time)) && isTime(time);
      return kind.parse(isDate ? { ...record, [field]: timeOf(time) } : record);
    },
  };
}
