/**
 * Finds where a JSON object ends, without building it. Streaming parsers for Node are three to ten
 * times slower than this scan followed by `JSON.parse`, and none of them goes on after an error.
 *
 * It checks only enough grammar to notice soon that an object will never close.
 */
import { MAX_NESTING, MAX_VALUES } from '../../../core/limits.ts';
import { MAX_RECORD_LENGTH, TOO_DEEP, TOO_LONG, TOO_MANY_VALUES } from '../text/limits.ts';

const [NEWLINE, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [0x0a, 0x20, 0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** `list` is a pause just inside an array that is one of the object's own values. */
export type Stop = 'closed' | 'list' | 'more' | { problem: string };

export class Extent {
  /** How much of the object has been scanned. */
  length = 0;
  /** The closing bracket of each level. */
  readonly #open: number[] = [];
  #inString = false;
  #previous = COLON;
  /** A value follows each comma and opening bracket. */
  #values = 0;

  /** For the rest of an object whose start has already passed. */
  static withinObject(): Extent {
    const extent = new Extent();
    extent.#open.push(CLOSE_OBJECT);
    return extent;
  }

  /** Goes on from where it stopped. The object begins at `start`. */
  scan(text: string, start: number, pauseAtLists: boolean): Stop {
    const open = this.#open;
    const end = Math.min(text.length, start + MAX_RECORD_LENGTH);
    let at = start + this.length;
    let inString = this.#inString;
    let previous = this.#previous;
    let stop: Stop | undefined;

    while (at < end && stop === undefined) {
      const code = text.charCodeAt(at++);
      if (inString) {
        if (code === NEWLINE) stop = { problem: 'a quote in the record is not closed on its line' };
        else if (previous === BACKSLASH) previous = QUOTE;
        else if (code === BACKSLASH) previous = BACKSLASH;
        else if (code === QUOTE) inString = false;
        continue;
      }
      if (code <= SPACE) continue;
      if (code === QUOTE) inString = true;
      else if (code === COMMA) {
        if (++this.#values > MAX_VALUES) stop = { problem: TOO_MANY_VALUES };
      } else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
        this.#values++;
        const inList = previous === COMMA && open.at(-1) === CLOSE_ARRAY;
        open.push(code === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY);
        if (previous !== COLON && previous !== OPEN_ARRAY && !inList) stop = UNPAIRED;
        else if (open.length > MAX_NESTING) stop = { problem: TOO_DEEP };
        else if (pauseAtLists && open.length === 2 && code === OPEN_ARRAY) stop = 'list';
      } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
        if (open.pop() !== code) stop = UNPAIRED;
        else if (open.length === 0) stop = 'closed';
      }
      previous = code;
    }

    this.length = at - start;
    this.#inString = inString;
    this.#previous = previous;
    return stop ?? (this.length === MAX_RECORD_LENGTH ? { problem: TOO_LONG } : 'more');
  }
}

export const UNPAIRED = {
  problem: 'the record is not JSON: its brackets or quotes do not pair up',
};
