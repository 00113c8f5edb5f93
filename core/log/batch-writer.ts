/**
 * Encodes records straight into one buffer. kafkajs builds several objects and buffers for each
 * record, which measures 5 to 13 times slower.
 *
 * Timestamps are whole milliseconds. Batches are not compressed.
 */
import { HEADER, MAGIC, stamp, writeInt64 } from './batch-header.ts';

const NULL = -1;
const NO_BYTES = Buffer.alloc(0);
/** The headers of a record that has none: a count of zero. */
const NO_HEADERS = Buffer.of(0);
const MAX_VARINT_BYTES = 10;
/** Below this length a loop is faster than a call to `Buffer.copy`. */
const SHORT_COPY = 96;

export class BatchWriter {
  #bytes = Buffer.allocUnsafe(4096);
  #size: number = HEADER.records;
  #count = 0;
  #baseTimestamp = 0;
  #maxTimestamp = 0;

  get count(): number {
    return this.#count;
  }

  /** The length of the buffer that `finish` would return. */
  get size(): number {
    return this.#size;
  }

  add(
    key: Buffer | null,
    value: Buffer | null,
    timestamp: number,
    headers?: Record<string, string>,
  ): void {
    const tail = headers ? encodeHeaders(headers) : NO_HEADERS;
    const keyLength = key?.length ?? NULL;
    const valueLength = value?.length ?? NULL;
    let at = this.#begin(timestamp, fieldSize(keyLength) + fieldSize(valueLength) + tail.length);
    at = writeField(this.#bytes, at, key ?? NO_BYTES, 0, keyLength);
    at = writeField(this.#bytes, at, value ?? NO_BYTES, 0, valueLength);
    this.#size = at + tail.copy(this.#bytes, at);
  }

  /** Adds the key `bytes[0, keyEnd)` with the value `bytes[keyEnd, valueEnd)`. Allocates nothing. */
  addInPlace(bytes: Buffer, keyEnd: number, valueEnd: number, timestamp: number): void {
    const valueLength = valueEnd - keyEnd;
    let at = this.#begin(timestamp, fieldSize(keyEnd) + fieldSize(valueLength) + NO_HEADERS.length);
    at = writeField(this.#bytes, at, bytes, 0, keyEnd);
    at = writeField(this.#bytes, at, bytes, keyEnd, valueLength);
    this.#size = writeVarint(this.#bytes, at, 0);
  }

  /** As `addInPlace`, for a key anywhere in `bytes`, and a value that is `header` and a range of them. */
  addFramed(
    bytes: Buffer,
    key: number,
    keyLength: number,
    header: Buffer,
    start: number,
    length: number,
    timestamp: number,
  ): void {
    const valueLength = header.length + length;
    let at = this.#begin(
      timestamp,
      fieldSize(keyLength) + fieldSize(valueLength) + NO_HEADERS.length,
    );
    at = writeField(this.#bytes, at, bytes, key, keyLength);
    at = copy(this.#bytes, writeVarint(this.#bytes, at, valueLength), header, 0, header.length);
    at = copy(this.#bytes, at, bytes, start, length);
    this.#size = writeVarint(this.#bytes, at, 0);
  }

  /** Returns the batch, which shares no memory with the writer, and starts afresh. */
  finish(): Buffer {
    if (this.#count === 0) throw new RangeError('a batch needs at least one record');
    const batch = Buffer.from(this.#bytes.subarray(0, this.#size));
    writeInt64(batch, HEADER.baseOffset, 0);
    batch.writeInt32BE(batch.length - HEADER.leaderEpoch, HEADER.length);
    batch.writeInt32BE(NULL, HEADER.leaderEpoch);
    batch.writeInt8(MAGIC, HEADER.magic);
    batch.writeInt16BE(0, HEADER.attributes);
    batch.writeInt32BE(this.#count - 1, HEADER.lastOffsetDelta);
    writeInt64(batch, HEADER.baseTimestamp, this.#baseTimestamp);
    writeInt64(batch, HEADER.maxTimestamp, this.#maxTimestamp);
    batch.writeInt32BE(this.#count, HEADER.count);
    stamp(batch, NULL, NULL, NULL);
    this.#size = HEADER.records;
    this.#count = 0;
    return batch;
  }

  /** Makes room for a record, writes what precedes its key, and returns where the key goes. */
  #begin(timestamp: number, contentSize: number): number {
    if (this.#count === 0) this.#baseTimestamp = this.#maxTimestamp = timestamp;
    else if (timestamp > this.#maxTimestamp) this.#maxTimestamp = timestamp;
    const delay = timestamp - this.#baseTimestamp;
    const length = 1 + varintSize(delay) + varintSize(this.#count) + contentSize;

    const needed = this.#size + MAX_VARINT_BYTES + length;
    if (needed > this.#bytes.length) {
      const grown = Buffer.allocUnsafe(Math.max(needed, 2 * this.#bytes.length));
      this.#bytes.copy(grown, 0, 0, this.#size);
      this.#bytes = grown;
    }

    const bytes = this.#bytes;
    let at = writeVarint(bytes, this.#size, length);
    bytes[at++] = 0; // A record's attributes are unused.
    at = writeVarint(bytes, at, delay);
    return writeVarint(bytes, at, this.#count++);
  }
}

function encodeHeaders(headers: Record<string, string>): Buffer {
  const texts = Object.entries(headers).flatMap((pair) => pair.map((text) => Buffer.from(text)));
  const count = texts.length / 2;
  const size = texts.reduce((sum, text) => sum + fieldSize(text.length), varintSize(count));
  const bytes = Buffer.allocUnsafe(size);
  let at = writeVarint(bytes, 0, count);
  for (const text of texts) at = writeField(bytes, at, text, 0, text.length);
  return bytes;
}

function fieldSize(length: number): number {
  return length === NULL ? 1 : varintSize(length) + length;
}

function writeField(to: Buffer, at: number, from: Buffer, start: number, length: number): number {
  return copy(to, writeVarint(to, at, length), from, start, length);
}

function copy(to: Buffer, at: number, from: Buffer, start: number, length: number): number {
  if (length >= SHORT_COPY) return at + from.copy(to, at, start, start + length);
  for (let i = start, end = start + length; i < end; i++) to[at++] = from[i]!;
  return at;
}

/** By arithmetic, since a difference of timestamps can pass 32 bits. */
function zigzag(value: number): number {
  return value < 0 ? -2 * value - 1 : 2 * value;
}

/** Lengths and counts are nearly all so small, and then need no floating-point arithmetic. */
function isShort(value: number): boolean {
  return value >= 0 && value < 0x2000;
}

function varintSize(value: number): number {
  if (isShort(value)) return value < 0x40 ? 1 : 2;
  const rest = zigzag(value);
  let size = 1;
  for (let limit = 0x80; rest >= limit; limit *= 0x80) size++;
  return size;
}

function writeVarint(bytes: Buffer, at: number, value: number): number {
  if (isShort(value)) {
    if (value >= 0x40) bytes[at++] = (value << 1) | 0x80;
    bytes[at] = value < 0x40 ? value << 1 : value >> 6;
    return at + 1;
  }
  let rest = zigzag(value);
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes[at++] = (rest & 0x7f) | 0x80;
  bytes[at] = rest;
  return at + 1;
}
