/** Whole numbers below 2^52 in magnitude, seven bits to a byte, low bits first. */

const SLAB_BYTES = 256 * 1024;
const MAX_BYTES = 8;

/** Writes into slabs, of which the pieces taken are views: a buffer for each would cost more. */
export class VarintWriter {
  private bytes = Buffer.alloc(0);
  private start = 0;
  private at = 0;

  /** Starts a piece of at most this many numbers. */
  begin(count: number): void {
    if (this.at + count * MAX_BYTES > this.bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, count * MAX_BYTES));
      this.at = 0;
    }
    this.start = this.at;
  }

  unsigned(value: number): void {
    let { at } = this;
    const { bytes } = this;
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) bytes[at++] = value | 0x80;
    let rest = value | 0;
    for (; rest > 0x7f; rest >>= 7) bytes[at++] = rest | 0x80;
    bytes[at] = rest;
    this.at = at + 1;
  }

  /** Zigzag, which keeps small negative numbers short. */
  signed(value: number): void {
    this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  }

  take(): Buffer {
    return this.bytes.subarray(this.start, this.at);
  }
}

export class VarintReader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  unsigned(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++] ?? 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  signed(): number {
    const zigzag = this.unsigned();
    return zigzag & 1 ? -(zigzag + 1) / 2 : zigzag / 2;
  }
}
