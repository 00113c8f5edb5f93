/**
 * A workbook keeps each text once, and its cells refer to the texts by number. Any cell may ask for
 * any of them, so this is the one part that is held whole: as bytes, outside the heap.
 */
import { grown } from '../../../core/state/grown.ts';
import { Unreadable } from '../input/source.ts';
import { scanWhole } from './scan.ts';

/** Excel's own limit on a cell. */
export const MAX_CELL_LENGTH = 32_767;
const MAX_MEBIBYTES = 256;

export class SharedStrings {
  #bytes = new Uint8Array(0);
  #view = Buffer.from(this.#bytes.buffer);
  /** Each text starts where the one before it ends. */
  #bounds = new Uint32Array(1);
  #count = 0;

  static async in(part: AsyncIterable<Buffer>): Promise<SharedStrings> {
    const strings = new SharedStrings();
    let text = '';
    await scanWhole(part, {
      open() {},
      close(name, run, parent) {
        if (name === 't') text = withRun(text, run, parent);
        else if (name === 'si') {
          strings.#add(text);
          text = '';
        }
      },
    });
    return strings;
  }

  at(index: number): string | undefined {
    if (!Number.isInteger(index) || index < 0 || index >= this.#count) return undefined;
    return this.#view.toString('utf8', this.#bounds[index], this.#bounds[index + 1]);
  }

  #add(text: string): void {
    const start = this.#bounds[this.#count]!;
    const end = start + Buffer.byteLength(text);
    if (end + 4 * this.#count > MAX_MEBIBYTES * 2 ** 20) {
      throw new Unreadable(`the workbook has over ${MAX_MEBIBYTES} MiB of text; save it as CSV`);
    }
    if (end > this.#bytes.length) {
      this.#bytes = grown(this.#bytes, end);
      this.#view = Buffer.from(this.#bytes.buffer);
    }
    this.#view.write(text, start);
    this.#bounds = grown(this.#bounds, ++this.#count + 1);
    this.#bounds[this.#count] = end;
  }
}

/**
 * Rich text comes in runs, of which those in `rPh` only guide pronunciation. Text past the limit is
 * cut just beyond it, so that it still shows as too long.
 */
export function withRun(text: string, run: string, parent: string | undefined): string {
  return parent === 'rPh' ? text : (text + unescaped(run)).slice(0, MAX_CELL_LENGTH + 1);
}

/** What XML cannot hold is spelt `_x000D_`. Lines end in `\n`, as in all other text. */
export function unescaped(text: string): string {
  return text
    .replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\r\n?/g, '\n');
}
