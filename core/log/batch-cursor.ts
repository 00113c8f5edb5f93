/**
 * Walks the records of one batch without making an object for any. A checksum shows only that a
 * batch is what its producer sent, so every length is still checked against its bounds.
 */
import { Failure } from '../errors.ts';
import { HEADER, readInt64 } from './batch-header.ts';

const LOG_APPEND_TIME = 0x08;
const MAX_VARINT_SCALE = 2 ** 63;

export class BatchCursor {
  offset = -1;
  timestamp = -1;
  keyStart = -1;
  keyEnd = -1;
  valueStart = -1;
  valueEnd = -1;

  readonly #baseOffset: number;
  readonly #baseTimestamp: number;
  /** Whether the broker's clock overrides the times in the records. */
  readonly #brokerTime: boolean;
  #left: number;
  #at = 0;
  #headersStart = 0;
  #recordEnd = 0;

  /** `bytes` holds the batch's `count` records, decompressed. */
  constructor(
    header: Buffer,
    readonly bytes: Buffer,
    count: number,
  ) {
    this.#brokerTime = (header.readInt16BE(HEADER.attributes) & LOG_APPEND_TIME) !== 0;
    this.#baseOffset = readInt64(header, HEADER.baseOffset);
    this.#baseTimestamp = readInt64(
      header,
      this.#brokerTime ? HEADER.maxTimestamp : HEADER.baseTimestamp,
    );
    this.#left = count;
  }

  next(): boolean {
    if (this.#left === 0) return false;
    this.#left--;

    this.#at = this.#recordEnd;
    const length = this.#varint();
    if (length < 0 || length > this.bytes.length - this.#at) throw this.#malformed();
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
    if (this.#at >= this.#recordEnd) throw this.#malformed();
    return true;
  }

  /** The last header of a name wins, as in Kafka's own client. */
  header(name: string): string | undefined {
    this.#at = this.#headersStart;
    let found: string | undefined;
    for (let left = this.#varint(); left > 0; left--) {
      const matches = this.#text() === name;
      const value = this.#text();
      if (matches) found = value;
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
    if (length < -1 || Math.max(length, 0) > this.#recordEnd - start) throw this.#malformed();
    if (length === -1) return -1;
    this.#at += length;
    return start;
  }

  #varint(): number {
    const { bytes } = this;
    if (this.#at >= bytes.length) throw this.#malformed();
    let byte = bytes[this.#at++]!;
    const negative = (byte & 1) === 1;
    let magnitude = (byte & 0x7f) >> 1;
    for (let scale = 0x40; byte >= 0x80; scale *= 0x80) {
      if (this.#at >= bytes.length || scale > MAX_VARINT_SCALE) throw this.#malformed();
      byte = bytes[this.#at++]!;
      magnitude += (byte & 0x7f) * scale;
    }
    return negative ? -magnitude - 1 : magnitude;
  }

  #malformed(): Failure {
    return new Failure(`the batch at offset ${this.#baseOffset} holds a malformed record`);
  }
}
