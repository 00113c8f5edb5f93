/**
 * Lines to rows. A quoted cell may span lines, but a stray quote looks just the same at first. So
 * the lines after an open quote are only held, and join it once the quote closes properly and the
 * row has the table's width. If it does not, or if a held line looks like a row in its own right,
 * the first line stands alone and the others are read again. No row vanishes into another's cell.
 */
import { Lines, MAX_ROW_LENGTH, type Skim } from '../text/lines.ts';
import { closingQuote, split, type Dialect } from './dialect.ts';
import { isBlank } from './layout.ts';

const MAX_ROW_LINES = 1000;
/** Cells with line breaks. A line is read again for each that may have begun before it. */
const MAX_TALL_CELLS = 32;

export interface Row {
  /** Where it starts. */
  line: number;
  text: string;
  cells: string[];
  problem: string | undefined;
}

interface OpenRow {
  first: Row;
  held: string[];
  length: number;
  tallCells: number;
}

/** Gives every row that has a cell with something in it. */
export class Rows {
  readonly #dialect: Dialect;
  readonly #fitsWidth: (cells: string[]) => boolean;
  readonly #onRow: (row: Row) => void;
  #open: OpenRow | undefined;
  readonly #lines = new Lines((text, line, problem) => {
    if (problem === undefined) return this.#take(text, line);
    this.#settle();
    this.#onRow({ line, text, cells: [], problem });
  });

  constructor(
    dialect: Dialect,
    fitsWidth: (cells: string[]) => boolean,
    onRow: (row: Row) => void,
  ) {
    this.#dialect = dialect;
    this.#fitsWidth = fitsWidth;
    this.#onRow = onRow;
  }

  /** `skim` is never offered a line that may belong to a quoted cell. */
  push(text: string, skim?: Skim): void {
    this.#lines.push(text, skim && ((start, line) => (this.#open ? undefined : skim(start, line))));
  }

  /** Whether text follows the last line end. Ask before `end`. */
  get unfinished(): boolean {
    return this.#lines.unfinished !== '';
  }

  end(cut: boolean): void {
    this.#lines.end(cut);
    this.#settle();
  }

  #take(text: string, line: number): void {
    if (this.#open) return this.#extend(this.#open, text);
    const { cells, flaw } = split(text, this.#dialect);
    const row = { line, text, cells, problem: undefined };
    if (flaw === 'unclosed')
      this.#open = { first: row, held: [], length: text.length, tallCells: 1 };
    else if (!cells.every(isBlank)) this.#onRow(row);
  }

  #extend(open: OpenRow, next: string): void {
    const { first, held } = open;
    held.push(next);
    open.length += next.length + 1;
    const tooLong = held.length >= MAX_ROW_LINES || open.length > MAX_ROW_LENGTH;
    if (tooLong || this.#standsAlone(next, first)) return this.#release(open);
    if (closingQuote(next, -1) < 0) return;
    if (split(`"${next}`, this.#dialect).flaw === 'unclosed') {
      if (++open.tallCells > MAX_TALL_CELLS) this.#release(open);
      return;
    }

    const text = [first.text, ...held].join('\n');
    const { cells, flaw } = split(text, this.#dialect);
    if (flaw || !this.#fitsWidth(cells)) return this.#release(open);
    this.#open = undefined;
    this.#onRow({ line: first.line, text, cells, problem: undefined });
  }

  /** Prose can have as many commas as a row, but it starts with words where a row has its id. */
  #standsAlone(text: string, first: Row): boolean {
    const { cells } = split(text, this.#dialect);
    const startsWithWords = ([cell]: string[]): boolean => /\S\s+\S/.test(cell!);
    return this.#fitsWidth(cells) && (!startsWithWords(cells) || startsWithWords(first.cells));
  }

  #release({ first, held }: OpenRow): void {
    this.#open = undefined;
    const strict = this.#dialect.quoting === 'strict';
    this.#onRow(strict ? { ...first, problem: 'a quote opens a field and never closes' } : first);
    held.forEach((text, i) => this.#take(text, first.line + 1 + i));
  }

  #settle(): void {
    while (this.#open) this.#release(this.#open);
  }
}
