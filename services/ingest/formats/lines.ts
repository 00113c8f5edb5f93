/** Cuts chunks of text into numbered lines, and never holds more than one line's limit. */

/** The longest line, and the longest row of several lines, in characters. */
export const MAX_ROW_LENGTH = 4 * 1024 * 1024;

/** A line with a `problem` is not whole, and must not be read as a row. */
type OnLine = (text: string, line: number, problem?: string) => void;

export class Lines {
  readonly #onLine: OnLine;
  #count = 0;
  #partial = '';

  constructor(onLine: OnLine) {
    this.#onLine = onLine;
  }

  push(text: string): void {
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      this.#emit(this.#partial + text.slice(start, end));
      start = end + 1;
    }
    if (this.#partial.length <= MAX_ROW_LENGTH) this.#partial += text.slice(start);
  }

  end(cut: boolean): void {
    if (this.#partial.trim() === '') return;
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
