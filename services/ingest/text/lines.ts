/** Cuts chunks of text into numbered lines, and never holds more than one line's limit. */

/** The longest line, and the longest row of several lines, in characters. */
export const MAX_ROW_LENGTH = 4 * 1024 * 1024;

/** For a format whose publisher ends every line, when the last one could yet be whole. */
export const NO_LINE_END = 'its last line has no line end; check that the file is not cut short';

/** A line with a `problem` is not whole, and must not be read as a row. */
type OnLine = (text: string, line: number, problem?: string) => void;

export type Skim = (start: number, line: number) => { lines: number; end: number } | undefined;

export class Lines {
  readonly #onLine: OnLine;
  #count = 0;
  #partial = '';

  constructor(onLine: OnLine) {
    this.#onLine = onLine;
  }

  /** `skim` is offered the start of each line after the first, and may take whole lines from there. */
  push(text: string, skim?: Skim): void {
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      this.#emit(this.#partial + text.slice(start, end));
      start = end + 1;
      const taken = skim?.(start, this.#count + 1);
      if (!taken) continue;
      this.#count += taken.lines;
      start = taken.end;
    }
    if (this.#partial.length <= MAX_ROW_LENGTH) this.#partial += text.slice(start);
  }

  /** The text after the last line end. Ask before `end`. */
  get unfinished(): string {
    return this.#partial.trim() === '' ? '' : this.#partial;
  }

  end(cut: boolean): void {
    if (this.unfinished === '') return;
    this.#emit(this.#partial, cut ? 'the file breaks off in the middle of this line' : undefined);
  }

  #emit(text: string, problem?: string): void {
    this.#partial = '';
    if (text.length > MAX_ROW_LENGTH) {
      problem = `the line is longer than ${MAX_ROW_LENGTH} characters`;
    }
    this.#onLine(text, ++this.#count, problem);
  }
}
