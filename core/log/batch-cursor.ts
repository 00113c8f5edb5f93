/**
 * Walks the records of one batch without making an object for any. A checksum shows only that a
 * batch is what its producer sent, so every length is still checked against its bounds.
 */
import { HEADER, readInt64 } from './batch-header.ts';

const LOG_APPEND_TIME = 0x08;
const MAX_VARINT_SCALE = 2 ** 63;

class Malformed extends Error {}

export class BatchCursor {
  offset = -1;
  timestamp = -1;
  keyStart = -1;
  keyEnd = -1;
  valueStart = -1;
  valueEnd = -1;
  flaw: string | undefined = undefined;

  readonly #baseOffset: number;
  readonly #baseTimestamp: number;
  /** Whether the broker's clock overrides the times in the records. */
  readonly #brokerTime: boolean;
  readonly #batchFlaw: string | undefined;
  #left: number;
  #at = 0;
  #headersStart = 0;
  #recordEnd = 0;

  /** `bytes` holds the batch's `count` records, decompressed, unless `flaw` says why not. */
  constructor(
    header: Buffer,
    readonly bytes: Buffer,
    count: number,
    flaw?: string,
  ) {
    this.#brokerTime = (header.readInt16BE(HEADER.attributes) & LOG_APPEND_TIME) !== 0;
    this.#baseOffset = readInt64(header, HEADER.baseOffset);
    this.#baseTimestamp = readInt64(
      header,
      this.#brokerTime ? HEADER.maxTimestamp : HEADER.baseTimestamp,
    );
    this.#left = count;
    this.#batchFlaw = flaw;
  }

  next(): boolean {
    if (this.#left === 0) return false;
    const { offset: previous } = this;
    const start = this.#recordEnd;
    if (this.#batchFlaw !== undefined) return this.#giveUp(previous, start, this.#batchFlaw);
    try {
      this.#read();
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return this.#giveUp(previous, start, 'cannot be read: a length in it is out of bounds');
    }
    this.#left--;
    return true;
  }

  /** Stands for all the records that are left, at the first offset that they could have. */
  #giveUp(previous: number, start: number, why: string): true {
    const records = this.#left === 1 ? '1 record' : `${this.#left} records`;
    this.flaw = `a batch with ${records} from here on ${why}`;
    this.offset = Math.max(this.#baseOffset, previous + 1);
    this.timestamp = this.#baseTimestamp;
    this.keyStart = this.keyEnd = -1;
    this.valueStart = start;
    this.valueEnd = this.bytes.length;
    this.#left = 0;
    return true;
  }

  #read(): void {
    this.#at = this.#recordEnd;
    const length = this.#varint();
    if (length < 0 || length > this.bytes.length - this.#at) throw new Malformed();
    this.#recordEnd = this.#at + length;

    this.#at++; // A record's attributes are unused.
    const delay = this.#varint();
    this.timestamp = this.#brokerTime ? this.#baseTimestamp : this.#baseTimestamp + delay;
    this.offset = this.#baseOffset + this.#varint();
    this.keyStart = this.#field();
    this.keyEnd = this.keyStart < 0 ? -1 : this.#at;
    this.valueStart = this.#field();
    this.valueEnd = this.valueStart < 0 ? -1 : this.#at;
    this.#headersStart = this.#at;
    if (this.#at >= this.#recordEnd) throw new Malformed();
  }

  /** The last header of a name wins, as in Kafka's own client. Malformed ones count as none. */
  header(name: string): string | undefined {
    this.#at = this.#headersStart;
    let found: string | undefined;
    try {
      for (let left = this.#varint(); left > 0; left--) {
        const matches = this.#text() === name;
        const value = this.#text();
        if (matches) found = value;
      }
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
    }
    return found;
  }

  #text(): string | undefined {
    const start = this.#field();
    return start < 0 ? undefined : this.bytes.toString('utf8', start, this.#at);
  }

  /** Steps over a field, and returns where its bytes start, or -1 for null. */
  #field(): number {
    const length = this.#varint();
    const start = this.#at;
    if (length < -1 || Math.max(length, 0) > this.#recordEnd - start) throw new Malformed();
    if (length === -1) return -1;
    this.#at += length;
    return start;
  }

  #varint(): number {
    const { bytes } = this;
    if (this.#at >= bytes.length) throw new Malformed();
    let byte = bytes[this.#at++]!;
    const negative = (byte & 1) === 1;
    let magnitude = (byte & 0x7f) >> 1;
    for (let scale = 0x40; byte >= 0x80; scale *= 0x80) {
      if (this.#at >= bytes.length || scale > MAX_VARINT_SCALE) throw new Malformed();
      byte = bytes[this.#at++]!;
      magnitude += (byte & 0x7f) * scale;
    }
    return negative ? -magnitude - 1 : magnitude;
  }
}
