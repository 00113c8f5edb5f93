/**
 * How a line divides into cells. This is not papaparse because real files have quotes that never
 * close, and a parser that sees the file as one stream takes the rows after such a quote for part
 * of the cell. Here a line is split on its own, and `rows.ts` decides whether a cell may go on.
 */

export interface Dialect {
  name: string;
  delimiter: string;
  /**
   * What a quote that opens a cell and never closes is: a mistake (`strict`), or part of the text
   * (`loose`). With `none`, no quote has a meaning.
   */
  quoting: 'strict' | 'loose' | 'none';
}

interface Split {
  cells: string[];
  /** A cell's opening quote had no proper close, and was taken as text. */
  flaw?: 'unclosed' | 'stray';
}

const dialects: readonly Dialect[] = [
  { name: 'double-colon', delimiter: '::', quoting: 'none' },
  { name: 'tab', delimiter: '\t', quoting: 'loose' },
  { name: 'semicolon', delimiter: ';', quoting: 'strict' },
  { name: 'comma', delimiter: ',', quoting: 'strict' },
  { name: 'pipe', delimiter: '|', quoting: 'loose' },
  { name: 'space', delimiter: ' ', quoting: 'loose' },
];

/** The dialects that the sample could be in. Excel's `sep=` line leaves one. */
export function dialectsOf(sample: string): Dialect[] {
  const declared = /^"?sep=(.)/.exec(sample)?.[1];
  if (declared !== undefined) {
    const known = dialects.find(({ delimiter }) => delimiter === declared);
    return [known ?? { name: `"${declared}"`, delimiter: declared, quoting: 'strict' }];
  }
  const lines = sample.split('\n', 100).filter((line) => line !== '');
  const alwaysQuoted = lines.filter((line) => line.endsWith('"')).length * 2 > lines.length;
  return dialects
    .filter(({ delimiter }) => sample.includes(delimiter))
    .map((dialect) =>
      alwaysQuoted && dialect.quoting === 'loose' ? { ...dialect, quoting: 'strict' } : dialect,
    );
}

/** A header in this dialect, under a `sep=` line if nothing else would tell the delimiter. */
export function headerLine(names: readonly string[], { delimiter }: Dialect): string {
  const isUsual = dialects.some((dialect) => dialect.delimiter === delimiter);
  const cells = names.map((name) => name.replace(/[\s"]/g, '').replaceAll(delimiter, '') || '-');
  return `${isUsual ? '' : `sep=${delimiter}\n`}${cells.join(delimiter)}`;
}

export function split(row: string, { delimiter, quoting }: Dialect): Split {
  const spaced = delimiter === ' ';
  const text = spaced ? row.trim() : row;
  const quotes = quoting !== 'none' && text.includes('"');
  const result: Split = { cells: [] };
  for (let start = 0; ;) {
    if (spaced) start = afterSpaces(text, start);
    let end = -1;
    const open = quotes ? afterSpaces(text, start) : -1;
    if (quotes && text[open] === '"') {
      const close = closingQuote(text, open);
      const after = spaced ? close + 1 : afterSpaces(text, close + 1);
      if (close < 0) result.flaw ??= 'unclosed';
      else if (after < text.length && !text.startsWith(delimiter, after)) result.flaw ??= 'stray';
      else {
        result.cells.push(text.slice(open + 1, close).replaceAll('""', '"'));
        end = after;
      }
    }
    if (end < 0) {
      end = text.indexOf(delimiter, start);
      if (end < 0) end = text.length;
      result.cells.push(text.slice(start, end));
    }
    if (end === text.length) return result;
    start = end + delimiter.length;
  }
}

/** The first quote after `open` that is not one of a doubled pair, or -1. */
export function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function afterSpaces(text: string, at: number): number {
  while (text[at] === ' ') at++;
  return at;
}
