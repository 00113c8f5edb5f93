/** Tables as text. `table/` finds the dialect and the layout; this reads the rows by them. */
import { detectTable, type Table } from '../table/detect.ts';
import { isBlank, isNumber, spelling } from '../table/layout.ts';
import { Rows, type Row } from '../table/rows.ts';
import { rejected, skipped, type Format, type Outcome } from './format.ts';

/** Lines that are no attempt at a row: Excel's `sep=`, a comment, a Markdown fence. */
const DECORATION = /^(?:"?sep=|# |```)/;

/** Text has hardly any control characters; compressed or packed data has one in ten. */
function isBinary(sample: string): boolean {
  const start = sample.slice(0, 4096);
  // oxlint-disable-next-line no-control-regex
  const controls = start.match(/[\0-\x08\x0e-\x1a]/g)?.length ?? 0;
  return controls > 2 && controls > start.length / 50;
}

export const delimited: Format = (sample, context) => {
  if (isBinary(sample)) return undefined;
  const table = detectTable(sample, context);
  const { dialect, layout, columns, header } = table;
  const outcomes: Outcome[] = [];
  const outcomeOf = rowReader(table);
  const rows = new Rows(dialect, table.fitsWidth, (row) => {
    const outcome = outcomeOf(row);
    if (outcome) outcomes.push(outcome);
  });
  return {
    format: `${dialect.name}-separated text ${header ? 'with' : 'without'} a header`,
    kinds: [layout.kind],
    columns,
    read(text) {
      rows.push(text);
      return outcomes.splice(0);
    },
    end(cut) {
      rows.end(cut);
      return outcomes.splice(0);
    },
  };
};

function rowReader(table: Table): (row: Row) => Outcome | undefined {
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
