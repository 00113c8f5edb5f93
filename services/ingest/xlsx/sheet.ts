/**
 * A sheet as a table, which `table/` detects and reads as it does delimited text. A sheet's cells
 * cannot slip into the wrong column, so its rows are fitted to the table's width, not checked by it.
 */
import { skipped, type Outcome, type Reader } from '../formats/format.ts';
import { bytesOf, type Source } from '../input/source.ts';
import type { Reading, Surroundings } from '../reading.ts';
import { detectTable, type Table } from '../table/detect.ts';
import { IGNORED } from '../table/layout.ts';
import { rowReader } from '../table/row-reader.ts';
import type { Conventions } from './cells.ts';
import { rowsIn, type SheetRow } from './rows.ts';

const SAMPLE_CELLS = 20_000;
const SAMPLE_LENGTH = 4 * 1024 * 1024;

export function openSheet(book: Conventions, source: Source, surroundings: Surroundings): Reading {
  const chunks = rowsIn(bytesOf(source, surroundings.signal, surroundings.onBytes), book);
  const sample: SheetRow[] = [];
  let read: (rows: SheetRow[]) => Outcome[];

  return {
    async detect(): Promise<Reader | undefined> {
      for (let [cells, length] = [0, 0]; cells < SAMPLE_CELLS && length < SAMPLE_LENGTH;) {
        const { done, value } = await chunks.next();
        if (done) break;
        for (const row of value) {
          sample.push(row);
          cells += row.cells.length;
          for (const cell of row.cells) length += cell.length;
        }
      }
      if (sample.length === 0) return undefined;

      const { margin, width } = extentOf(sample);
      const rows = sample.map(({ line, cells }) => ({
        line,
        cells: padded(cells.slice(margin), width),
      }));
      const division = {
        delimiter: '',
        from1904: book.from1904,
        rows: (limit?: number) => rows.slice(0, limit),
      };
      const start = lineOf(sample[0]!.cells.slice(margin));
      const table = detectTable([division], start, { ...surroundings, source });
      read = sheetReader(table, margin);
      return {
        format: `a sheet ${table.header ? 'with' : 'without'} a header`,
        kinds: [table.layout.kind],
        columns: table.columns,
        heading: lineOf(table.names),
        read: () => [],
        end: () => [],
      };
    },

    async *outcomes() {
      yield read(sample.splice(0));
      for await (const rows of chunks) yield read(rows);
    },

    async close() {
      await chunks.return();
    },
  };
}

function sheetReader(table: Table, margin: number): (rows: SheetRow[]) => Outcome[] {
  const { columns, header, layout } = table;
  const outcomeOf = rowReader(table);

  function read({ line, cells: all, faults }: SheetRow): Outcome | undefined {
    // Beside a header, a cell with no name above it is a note.
    const own = all.slice(margin, header ? margin + columns.length : undefined);
    const cells = padded(own, columns.length);
    const text = lineOf(cells);
    if (own.every((cell) => cell === '')) return skipped(layout.kind, line, lineOf(all));
    const fieldAt = (column: number): string => columns[column - margin] ?? IGNORED;
    const bad = faults.find(({ column }) => fieldAt(column) !== IGNORED);
    return outcomeOf({ line, text, cells, problem: bad && `${fieldAt(bad.column)} ${bad.fault}` });
  }
  return (rows) => rows.flatMap((row) => read(row) ?? []);
}

/** A table need not start in column A, though its title may. */
function extentOf(sample: readonly SheetRow[]): { margin: number; width: number } {
  let [margin, end] = [Infinity, 0];
  for (const { cells } of sample) {
    const first = cells.findIndex((cell) => cell !== '');
    if (first < cells.length - 1) margin = Math.min(margin, first);
    end = Math.max(end, cells.length);
  }
  return margin === Infinity ? { margin: 0, width: end } : { margin, width: end - margin };
}

function padded(cells: string[], width: number): string[] {
  while (cells.length < width) cells.push('');
  return cells;
}

/** The row as CSV, which is how a reject keeps it. */
function lineOf(cells: readonly string[]): string {
  return cells
    .map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
    .join();
}
