/** What detection is shown of a table: its first rows, in each way that they might divide into cells. */
import { dialectsOf, split, type Dialect } from './dialect.ts';
import { isBlank } from './layout.ts';

const JUDGED_ROW_LINES = 20;

export interface SampleRow {
  line: number;
  cells: string[];
}

export interface Division {
  /** Empty where cells come divided, as in a sheet. */
  delimiter: string;
  /** Day numbers count from 1904, as in some workbooks. */
  from1904?: boolean;
  /** Those that are not empty, from the first `limit` lines or from all. */
  rows(limit?: number): SampleRow[];
}

export function divisionsOf(sample: string): (Division & Dialect)[] {
  return dialectsOf(sample).map((dialect) => ({
    ...dialect,
    rows: (limit) => rowsOf(sample, dialect, limit),
  }));
}

function rowsOf(sample: string, dialect: Dialect, limit?: number): SampleRow[] {
  const lines = sample.split('\n', limit);
  const rows: SampleRow[] = [];
  for (let i = 0; i < lines.length;) {
    const { cells, length } = rowAt(lines, i, dialect);
    if (!cells.every(isBlank) && !cells[0]!.startsWith('sep=')) rows.push({ line: i + 1, cells });
    i += length;
  }
  return rows;
}

/** The lines of a cell that soon closes properly are one row, lest they outvote the whole rows. */
function rowAt(lines: string[], at: number, dialect: Dialect): { cells: string[]; length: number } {
  const first = split(lines[at]!, dialect);
  const most = dialect.quoting === 'strict' ? Math.min(JUDGED_ROW_LINES, lines.length - at) : 1;
  for (let length = 2, { flaw } = first; flaw === 'unclosed' && length <= most; length++) {
    const longer = split(lines.slice(at, at + length).join('\n'), dialect);
    if (!longer.flaw) return { cells: longer.cells, length };
    flaw = longer.flaw;
  }
  return { cells: first.cells, length: 1 };
}
