/** A sheet's rows as they are parsed. A sheet leaves out its empty cells, and here they are back. */
import { cellOf, type Conventions, type StoredCell } from './cells.ts';
import { damaged, scan } from './scan.ts';
import { withRun } from './strings.ts';

/** A cell in the last column, XFD, would turn 30 bytes into 16,384 cells. */
const MAX_COLUMNS = 1024;

export interface SheetRow {
  /** As the spreadsheet numbers it. */
  line: number;
  /** Up to the last that has something in it. */
  cells: string[];
  faults: { column: number; fault: string }[];
}

/** In chunks, and without the rows that are empty. Throws `Unreadable`. */
export async function* rowsIn(
  part: AsyncIterable<Buffer>,
  book: Conventions,
): AsyncGenerator<SheetRow[], void> {
  const rows: SheetRow[] = [];
  let row: SheetRow = { line: 0, cells: [], faults: [] };
  let column = -1;
  let cell: StoredCell = { type: 'n', style: 0, value: '', hasFormula: false };

  function place(): void {
    const { text, fault } = cellOf(cell, book);
    if (text.trim() === '') return;
    if (column < row.cells.length) throw damaged(`row ${row.line} has its cells out of order`);
    while (row.cells.length < column) row.cells.push('');
    row.cells.push(text);
    if (fault) row.faults.push({ column, fault });
  }

  const chunks = scan(part, {
    open(name, { r, t = 'n', s = '0' }) {
      if (name === 'c') {
        column = r === undefined ? column + 1 : columnOf(r);
        cell = { type: t, style: Number(s), value: '', hasFormula: false };
      } else if (name === 'row') {
        row = { line: lineOf(r, row.line), cells: [], faults: [] };
        column = -1;
      }
    },
    close(name, text, parent) {
      if (name === 'v') cell.value = text;
      else if (name === 't') cell.value = withRun(cell.value, text, parent);
      else if (name === 'f') cell.hasFormula = true;
      else if (name === 'c' && column < MAX_COLUMNS) place();
      else if (name === 'row' && row.cells.length > 0) rows.push(row);
    },
  });
  for await (const _ of chunks) yield rows.splice(0);
}

function lineOf(reference: string | undefined, previous: number): number {
  return /^[1-9]\d{0,8}$/.test(reference ?? '') ? Number(reference) : previous + 1;
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) {
    column = column * 26 + (reference.charCodeAt(i) & 31);
  }
  return column - 1;
}
