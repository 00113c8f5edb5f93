/** Fits a layout to one table's columns, once, so that a row costs no look-ups by name. */
import { attempt, type Context, type Outcome } from '../formats/format.ts';
import type { Division } from './division.ts';
import { IGNORED, isBlank, spelling, type Layout, type ShortCut } from './layout.ts';
import { endsOpen, usualWidth, type Match } from './match.ts';
import type { Row } from './rows.ts';

export interface Binding {
  fitsWidth: (cells: string[]) => boolean;
  /** What becomes of a row that fits. Undefined if a join holds it. */
  read: (row: Row) => Outcome | undefined;
  shortCut: ShortCut | undefined;
}

/** A whole number as a spreadsheet or a data frame rewrites it: `318.0`, `9.78E+12`. */
const REWRITTEN_ID = /^\d+\.0+$|^\d\.\d+e\+\d+$/i;

export function warnOfRewrittenIds(field: string, ids: string[], warn: Context['warn']): void {
  const rewritten = ids.find((id) => REWRITTEN_ID.test(id));
  if (rewritten) warn(`ids are kept as written, so ${field} ${rewritten} is not ${+rewritten}`);
}

export function bind(
  { layout, columns }: Match,
  names: readonly string[],
  sample: string[][],
  { delimiter, from1904 }: Omit<Division, 'rows'>,
  context: Context,
): Binding {
  const { options, warn } = context;
  const { kind, skips } = layout;
  const join = layout.join?.(context);
  const fitsWidth = widthOf(layout, columns, sample, delimiter);
  const rows = sample.filter(fitsWidth);
  const open = endsOpen(layout, columns, delimiter);

  const headers = columns.map((field, index) => spelling(names[index] ?? field));
  const bound = columns.flatMap((field, index) => {
    if (field === IGNORED) return [];
    const cells = rows.map((row) => row[index] ?? '');
    if (kind.identity.includes(field)) warnOfRewrittenIds(field, cells, warn);
    const header = headers[index]!;
    const column = { field, header, cells, dateOrder: options.dateOrder, from1904, warn };
    const convert = layout.columns[field]!.reader?.(column);
    return [{ field, index, convert, rest: open && index === columns.length - 1 }];
  });

  function fieldsOf(cells: string[]): Record<string, unknown> {
    const fields: Record<string, unknown> = {};
    for (const { field, index, convert, rest } of bound) {
      const cell = rest ? cells.slice(index).join(delimiter) : cells[index]!;
      fields[field] = convert ? convert(cell) : cell;
    }
    return fields;
  }

  function eventOf(cells: string[]): object | undefined {
    const fields = fieldsOf(cells);
    return skips?.(fields) ? undefined : kind.read(fields);
  }

  function read({ line, text, cells }: Row): Outcome | undefined {
    const outcome = attempt(kind, line, text, eventOf, cells);
    return join && outcome.event ? join(outcome, fieldsOf(cells)) : outcome;
  }
  const shortCut = context.mayEncode ? layout.shortCut?.(columns, headers, delimiter) : undefined;
  return { fitsWidth, read, shortCut };
}

/**
 * A row with a cell too many or too few has its values in the wrong columns. Empty cells at the end
 * pass only where the table's rows usually have them.
 */
export function widthOf(
  layout: Layout,
  columns: readonly string[],
  sample: string[][],
  delimiter: string,
): Binding['fitsWidth'] {
  const width = columns.length;
  if (endsOpen(layout, columns, delimiter)) return (cells) => cells.length >= width - 1;
  const padded = Math.max(width, usualWidth(sample));
  return (cells) =>
    cells.length === width || (cells.length === padded && cells.slice(width).every(isBlank));
}
