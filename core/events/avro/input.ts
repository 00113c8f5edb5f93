import { BadEvent } from '../../errors.ts';
import { MAX_VALUES } from '../../limits.ts';

/** Up to here, building a string in JavaScript beats the call into Node's decoder. */
const SHORT_TEXT = 12;

/** Reads Avro's primitives from a range of a buffer, and never past the end of that range. */
export class AvroInput {
  bytes: Buffer = Buffer.alloc(0);
  at = 0;
  end = 0;
  private values = 0;

  over(bytes: Buffer, start: number, end: number): this {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.values = 0;
    return this;
  }

  get remaining(): number {
    return this.end - this.at;
  }

  /** Takes note of fields or items that are about to be read. */
  count(values: number): void {
    if ((this.values += values) <= MAX_VALUES) return;
    throw new BadEvent(`the Avro record holds more than ${MAX_VALUES} values`);
  }

  /** Exact up to 2^53; a larger value comes as its digits. */
  long(): number | string {
    const { bytes, at: start } = this;
    let at = start;
    let byte = bytes[at++] ?? 0;
    const negative = byte & 1;
    let magnitude = (byte & 0x7f) >> 1;
    for (let scale = 64; byte & 0x80; scale *= 128) {
      if (at - start === 10) throw new BadEvent('the Avro record holds an overlong number');
      byte = bytes[at++] ?? 0;
      magnitude += (byte & 0x7f) * scale;
    }
    this.advance(at - start);
    if (magnitude >= Number.MAX_SAFE_INTEGER) return this.digits(start);
    return negative ? -magnitude - 1 : magnitude;
  }

  /** A length, a count or an index. */
  size(): number {
    // Nearly all are one byte: below 64, and with the lowest bit, the sign, clear.
    const byte = this.at < this.end ? this.bytes[this.at]! : 1;
    if ((byte & 0x81) === 0) return (this.at++, byte >> 1);
    const size = Number(this.long());
    if (size < 0) throw new BadEvent('the Avro record holds a negative length');
    return size;
  }

  boolean(): boolean {
    return this.bytes[this.advance(1)] !== 0;
  }

  float(): number {
    return this.bytes.readFloatLE(this.advance(4));
  }

  double(): number {
    return this.bytes.readDoubleLE(this.advance(8));
  }

  fixed(length: number): Buffer {
    return Buffer.from(this.bytes.subarray(this.advance(length), this.at));
  }

  string(): string {
    const start = this.advance(this.size());
    const { bytes, at: end } = this;
    if (end - start > SHORT_TEXT) return bytes.toString('utf8', start, end);
    let text = '';
    for (let i = start; i < end; i++) {
      const byte = bytes[i]!;
      if (byte > 0x7f) return bytes.toString('utf8', start, end);
      text += String.fromCharCode(byte);
    }
    return text;
  }

  /** Steps over some bytes, and returns where they start. */
  advance(length: number): number {
    const start = this.at;
    if (length > this.end - start) throw new BadEvent('the Avro record is cut short');
    this.at = start + length;
    return start;
  }

  private digits(start: number): string {
    let zigzag = 0n;
    for (let i = this.at - 1; i >= start; i--) {
      zigzag = (zigzag << 7n) | BigInt(this.bytes[i]! & 0x7f);
    }
    return String((zigzag >> 1n) ^ -(zigzag & 1n));
  }
}
