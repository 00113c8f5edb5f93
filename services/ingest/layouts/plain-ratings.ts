/**
 * Turns lines such as `42,318,4.5,964982703` straight into Avro, with no string or object made. Files
 * of ratings are the only ones with tens of millions of rows, and this more than halves their time.
 * It takes only what is plainly in its normal form, and leaves every other line to the general reader.
 */
import { PREFIX, PREFIX_BYTES, type EncodedEvents } from '../../../core/events/encoded-events.ts';
import { MAX_RATING, MAX_TIME } from '../../../schemas/ratings.ts';
import type { ShortCut } from '../table/layout.ts';
import { plainNumber } from '../table/plain-number.ts';
import { fromCount, holdsDates } from '../table/times.ts';

const COLUMNS = ['user', 'title', 'rating', 'timestamp'];
/** Avro then writes an id's length in one byte. */
const MAX_ID_BYTES = 63;
/** The second branch of a union with null, as Avro writes it. */
const PRESENT = 2;
/** The shortest line, of 8 characters, takes under 32 bytes, and no longer one takes more for each. */
const BYTES_PER_CHARACTER = 4;
const QUOTE = 0x22;

export function plainRatings(
  columns: readonly string[],
  headers: readonly string[],
  delimiter: string,
): ShortCut | undefined {
  const fits = String(columns) === String(COLUMNS) && !holdsDates(headers[3]!);
  return fits && [',', ';', '\t', '::'].includes(delimiter)
    ? new PlainRatings(delimiter)
    : undefined;
}

class PlainRatings implements ShortCut {
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private written = 0;
  private text = '';
  at = 0;

  constructor(private readonly delimiter: string) {}

  begin(text: string): void {
    const room = BYTES_PER_CHARACTER * text.length;
    if (room > this.bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(room);
      this.view = new DataView(this.bytes.buffer);
    }
    this.text = text;
    this.written = 0;
  }

  take(from: number): EncodedEvents | undefined {
    const start = this.written;
    let count = 0;
    for (this.at = from; this.line(); from = this.at) count++;
    this.at = from;
    return count > 0 ? { bytes: this.bytes, start, end: this.written, count } : undefined;
  }

  private line(): boolean {
    const { bytes, text, delimiter } = this;
    const fields = this.written + PREFIX_BYTES;
    const title = this.id(fields);
    const rest = title && this.id(title);
    if (!rest) return false;

    const ratingEnd = this.endOfNumber(this.at);
    const timeEnd = this.endOfNumber(ratingEnd + delimiter.length);
    if (!this.isDelimiter(ratingEnd) || text[timeEnd] !== '\n') return false;
    const rating = plainNumber(text, this.at, ratingEnd);
    const count = plainNumber(text, ratingEnd + delimiter.length, timeEnd);
    if (rating === undefined || count === undefined) return false;
    const time = fromCount(count);
    if (rating > MAX_RATING || time > MAX_TIME) return false;

    bytes[rest] = bytes[rest + 9] = PRESENT;
    this.view.setFloat64(rest + 1, rating, true);
    const end = writeLong(bytes, rest + 10, time);
    bytes[this.written + PREFIX.length] = end - fields;
    bytes[this.written + PREFIX.keyStart] = title + 1 - fields;
    bytes[this.written + PREFIX.keyLength] = rest - title - 1;
    this.written = end;
    this.at = timeEnd + 1;
    return true;
  }

  /** Copies an id of visible ASCII, and steps over its delimiter. Returns where it ends, or 0. */
  private id(to: number): number {
    const { bytes, text, at: start } = this;
    const first = this.delimiter.charCodeAt(0);
    let length = 0;
    for (; length < MAX_ID_BYTES && start + length < text.length; length++) {
      const code = text.charCodeAt(start + length);
      if (code === first || code === QUOTE || code <= 0x20 || code > 0x7e) break;
      bytes[to + 1 + length] = code;
    }
    if (length === 0 || !this.isDelimiter(start + length)) return 0;
    bytes[to] = length << 1;
    this.at = start + length + this.delimiter.length;
    return to + 1 + length;
  }

  private isDelimiter(at: number): boolean {
    const { text, delimiter } = this;
    return text[at] === delimiter[0] && (delimiter.length === 1 || text[at + 1] === delimiter[1]);
  }

  private endOfNumber(at: number): number {
    const { text } = this;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code !== 0x2e && (code < 0x30 || code > 0x39)) break;
    }
    return at;
  }
}

/** Avro's zigzag form of a number that is not negative. Four bytes leave a part that fits 32 bits. */
function writeLong(bytes: Buffer, at: number, value: number): number {
  const high = Math.floor(value / 2 ** 27);
  let low = (value - high * 2 ** 27) << 1;
  if (high > 0) {
    for (let i = 0; i < 4; i++, low >>= 7) bytes[at++] = low | 0x80;
    low = high;
  }
  for (; low > 0x7f; low >>= 7) bytes[at++] = low | 0x80;
  bytes[at] = low;
  return at + 1;
}
