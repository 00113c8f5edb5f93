/** A layout says how a table's columns make one kind of event, whatever file the table came in. */
import type { EncodedEvents } from '../../../core/events/encoded-events.ts';
import type { Kind } from '../../../core/events/kind.ts';
import type { Context, Outcome } from '../formats/format.ts';
import type { DateOrder } from '../options.ts';

export interface Layout {
  kind: Kind;
  /** File names that suggest it. They settle only what the content leaves open. */
  fileName: RegExp;
  /** By the field that each fills. */
  columns: Record<string, Column>;
  /** The field whose column tells it from other tables. A header without that one is vague. */
  sign?: string;
  /** The orders that its columns come in when there is no header, the likeliest first. */
  shapes: readonly Shape[];
  /** Marks the rows that are no events and no mistakes. They are counted as skipped. */
  skips?: (fields: Record<string, unknown>) => boolean;
  /** For a table that is read together with others. Called once a file. */
  join?: (file: Context) => Joiner | undefined;
  /** For delimited text. `headers` are as `spelling` gives them. */
  shortCut?: (
    columns: readonly string[],
    headers: readonly string[],
    delimiter: string,
  ) => ShortCut | undefined;
}

/** Reads a table's plainest lines faster than its columns can, to exactly the same events. */
export interface ShortCut {
  /** Starts on a chunk of text. The events of the last one must have been published. */
  begin(text: string): void;
  /** The events of the plain, whole lines that follow one another from this place in the chunk. */
  take(from: number): EncodedEvents | undefined;
  /** Where those lines end. */
  readonly at: number;
}

/** Sees each row that made an event. Returns its outcome, or undefined if a join now holds it. */
type Joiner = (outcome: Outcome, fields: Record<string, unknown>) => Outcome | undefined;

export interface Column {
  /** Its headers as `spelling` gives them, the surest first. */
  names: readonly string[];
  required?: boolean;
  /** Its cells are lists divided by `|`. At the end of a pipe-separated row it takes all the rest. */
  list?: boolean;
  /** Makes the function from a cell to the field's value. Without one, the value is the text. */
  reader?: (column: ColumnSample) => (cell: string) => unknown;
}

export interface ColumnSample {
  field: string;
  /** As `spelling` gives it. */
  header: string;
  cells: readonly string[];
  dateOrder: DateOrder | undefined;
  /** As its table's `Division` says. */
  from1904?: boolean;
  warn: (warning: string) => void;
}

export interface Shape {
  /** Each column's field, or `IGNORED`, and what its cells look like. */
  columns: readonly (readonly [field: string, looksRight: (cell: string) => boolean])[];
  /** Other data has this shape too, so it counts only with the file's name or `--as` behind it. */
  vague?: boolean;
}

export const IGNORED = '-';

/** `User-ID`, `user_id` and `userId` are one name. */
export function spelling(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

export function isBlank(cell: string): boolean {
  return cell.trim() === '';
}

export function isNumber(cell: string): boolean {
  return /^\s*[+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?\s*$/i.test(cell);
}

export function isId(cell: string): boolean {
  return /^\s*[\p{L}\p{N}][\p{L}\p{N}_.:@/-]*\s*$/u.test(cell);
}

export function isWords(cell: string): boolean {
  return /\p{L}/u.test(cell) && !isNumber(cell);
}
