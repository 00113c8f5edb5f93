/** Tables as text. `table/` finds the dialect and the layout; this reads the rows by them. */
import { detectTable, type Table } from '../table/detect.ts';
import { headerLine } from '../table/dialect.ts';
import { divisionsOf, type SampleRow } from '../table/division.ts';
import { IGNORED } from '../table/layout.ts';
import { rowReader } from '../table/row-reader.ts';
import { Rows, type Row } from '../table/rows.ts';
import type { Skim } from '../text/lines.ts';
import { skipped, type Format, type Outcome } from './format.ts';

/** A few cells may all be long by chance. */
const ROWS_FOR_A_HABIT = 10;

/** Text has hardly any control characters; compressed or packed data has one in ten. */
function isBinary(sample: string): boolean {
  const start = sample.slice(0, 4096);
  // oxlint-disable-next-line no-control-regex
  const controls = start.match(/[\0-\x08\x0e-\x1a]/g)?.length ?? 0;
  return controls > 2 && controls > start.length / 50;
}

export const delimited: Format = (sample, context) => {
  if (isBinary(sample)) return undefined;
  const table = detectTable(divisionsOf(sample), sample, context);
  const { division: dialect, layout, columns, header, shortCut } = table;
  const outcomes: Outcome[] = [];
  const outcomeOf = rowReader(table);
  let last: Row | undefined;
  const rows = new Rows(dialect, table.fitsWidth, (row) => {
    last = row;
    const outcome = outcomeOf(row);
    if (outcome) outcomes.push(outcome);
  });
  const skim: Skim = (start, line) => {
    const encoded = shortCut!.take(start);
    if (!encoded) return undefined;
    outcomes.push({ ...skipped(layout.kind, line, ''), encoded });
    return { lines: encoded.count, end: shortCut!.at };
  };
  return {
    format: `${dialect.name}-separated text ${header ? 'with' : 'without'} a header`,
    kinds: [layout.kind],
    columns,
    heading: headerLine(table.names, dialect),
    read(text) {
      shortCut?.begin(text);
      rows.push(text, shortCut && skim);
      return outcomes.splice(0);
    },
    end(cut) {
      const isOpen = rows.unfinished && !cut;
      rows.end(cut);
      const doubt = isOpen && last && doubtAbout(last, table);
      if (doubt) context.warn(doubt);
      return outcomes.splice(0);
    },
  };
};

/**
 * Many whole files lack their last line end, so that alone shows nothing. A last cell that is also
 * shorter than any other in its column has probably lost its end.
 */
function doubtAbout({ line, cells }: Row, table: Table): string | undefined {
  const { columns, division, header, fitsWidth } = table;
  const [field, cell] = [columns[cells.length - 1] ?? IGNORED, cells.at(-1)!];
  if (field === IGNORED || !fitsWidth(cells)) return undefined;
  const others = division
    .rows()
    .filter((row) => row.line > (header?.line ?? 0) && row.line < line && fitsWidth(row.cells));
  const isLonger = (row: SampleRow): boolean => row.cells.at(-1)!.length > cell.length;
  if (others.length < ROWS_FOR_A_HABIT || !others.every(isLonger)) return undefined;
  return `line ${line} has no line end, and its ${field} ${JSON.stringify(cell.slice(0, 60))} is unusually short; check that the file is not cut short`;
}
