import { grown } from './grown.ts';

const CHUNK_BITS = 14;
const IN_CHUNK = 2 ** CHUNK_BITS - 1;

/**
 * A growing table of 32-bit integers. It is kept in chunks: one array that doubles is up to half
 * empty, and leaves as much again behind for the garbage collector.
 */
export class Rows {
  size = 0;
  private readonly chunks = [new Int32Array(0)];

  constructor(private readonly width: number) {}

  /** Appends a row, and returns its number. Its values are to be set. */
  add(): number {
    const { chunks, width } = this;
    const row = this.size++;
    // The first chunk starts small, since most tables stay so.
    if (row <= IN_CHUNK) chunks[0] = grown(chunks[0]!, Math.max(this.size, 16) * width);
    else if ((row & IN_CHUNK) === 0) chunks.push(new Int32Array((IN_CHUNK + 1) * width));
    return row;
  }

  clear(): void {
    this.size = 0;
    this.chunks.length = 1;
  }

  get(row: number, column: number): number {
    return this.chunks[row >>> CHUNK_BITS]![(row & IN_CHUNK) * this.width + column]!;
  }

  set(row: number, column: number, value: number): void {
    this.chunks[row >>> CHUNK_BITS]![(row & IN_CHUNK) * this.width + column] = value;
  }
}
