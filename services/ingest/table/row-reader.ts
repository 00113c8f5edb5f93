/** What becomes of each row of a detected table, whether it came as text or in a sheet. */
import { rejected, skipped, type Outcome } from '../formats/format.ts';
import type { Table } from './detect.ts';
import { isBlank, isNumber, spelling } from './layout.ts';
import type { Row } from './rows.ts';

/** Lines that are no attempt at a row: Excel's `sep=`, a comment, a Markdown fence. */
const DECORATION = /^(?:"?sep=|# |```)/;

/** The header, and a row that a join holds, have no outcome. */
export function rowReader(table: Table): (row: Row) => Outcome | undefined {
  const { layout, columns, header, read, fitsWidth } = table;
  const { kind } = layout;
  const headerLine = header?.line ?? 0;
  const names = header?.cells.map(spelling);
  const firstName = header?.cells[0];

  /** Files that were joined end to end repeat their header. */
  const isHeader = (cells: string[]): boolean =>
    cells[0] === firstName && names!.every((name, i) => name === spelling(cells[i] ?? ''));
  const isData = (cells: string[]): boolean =>
    cells.filter((cell) => !isBlank(cell)).length >= columns.length && cells.some(isNumber);

  return (row) => {
    const { cells, line, text, problem } = row;
    if (line < headerLine && !isData(cells)) return skipped(kind, line, text);
    if (problem !== undefined) return rejected(kind, line, text, problem);
    if (isHeader(cells)) return line === headerLine ? undefined : skipped(kind, line, text);
    if (fitsWidth(cells)) return read(row);
    if (DECORATION.test(text)) return skipped(kind, line, text);
    const found = `${cells.length} ${cells.length === 1 ? 'field' : 'fields'}`;
    return rejected(kind, line, text, `the row has ${found}, not ${columns.length}`);
  };
}
