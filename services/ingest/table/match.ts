/** The two kinds of evidence for a layout: what a header calls the columns, and what they hold. */
import { IGNORED, isBlank, spelling, type Layout, type Shape } from './layout.ts';

export interface Match {
  layout: Layout;
  /** The field that each column fills. */
  columns: string[];
  /** Higher is surer. Comparable among matches of the same sort. */
  score: number;
  vague: boolean;
}

export function matchNames(layout: Layout, header: readonly string[]): Match | undefined {
  const names = withoutTrailingBlanks(header).map(spelling);
  const columns = names.map(() => IGNORED);
  let optional = 0;
  for (const [field, column] of Object.entries(layout.columns)) {
    const name = column.names.find((n) => columns[names.indexOf(n)] === IGNORED);
    if (name !== undefined) {
      if (names.indexOf(name) !== names.lastIndexOf(name)) return undefined;
      columns[names.indexOf(name)] = field;
      if (!column.required) optional++;
    } else if (column.required) return undefined;
  }
  // Any table may have an `id` and a `name`.
  const bare = optional === 0 && names.some((name, i) => name === 'id' && columns[i] !== IGNORED);
  const vague = layout.sign === undefined ? bare : !columns.includes(layout.sign);
  return { layout, columns, score: columns.filter((field) => field !== IGNORED).length, vague };
}

/** Scored by the share of rows that look right. */
export function matchShape(
  layout: Layout,
  shape: Shape,
  rows: readonly string[][],
  delimiter: string,
): Match {
  const columns = shape.columns.map(([field]) => field);
  const open = endsOpen(layout, columns, delimiter);
  const last = columns.length - 1;
  const looksRight = (cells: string[]): boolean =>
    cells.length >= (open ? last : columns.length) &&
    cells.every((cell, i) =>
      i <= last || open ? shape.columns[Math.min(i, last)]![1](cell) : isBlank(cell),
    );
  const score = rows.filter(looksRight).length / Math.max(1, rows.length);
  return { layout, columns, score, vague: shape.vague === true };
}

/** Whether the last column is a list that the table's own delimiter divides. */
export function endsOpen(layout: Layout, columns: readonly string[], delimiter: string): boolean {
  return delimiter === '|' && layout.columns[columns.at(-1)!]?.list === true;
}

function withoutTrailingBlanks(cells: readonly string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => !isBlank(cell)) + 1);
}

/** The commonest number of cells. */
export function usualWidth(rows: readonly string[][]): number {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}
