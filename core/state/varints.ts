/** Whole numbers below 2^52 in magnitude, seven bits to a byte, low bits first. */

export class VarintWriter {
  private readonly bytes: Buffer;
  private at = 0;

  /** For at most this many numbers between calls of `take`. */
  constructor(capacity: number) {
    this.bytes = Buffer.alloc(capacity * 8);
  }

  unsigned(value: number): void {
    const { bytes } = this;
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) bytes[this.at++] = value | 0x80;
    for (; value > 0x7f; value >>>= 7) bytes[this.at++] = value | 0x80;
    bytes[this.at++] = value;
  }

  /** Zigzag, which keeps small negative numbers short. */
  signed(value: number): void {
    this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  }

  take(): Buffer {
    const taken = Buffer.allocUnsafe(this.at);
    this.bytes.copy(taken, 0, 0, this.at);
    this.at = 0;
    return taken;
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
