import { grown } from './grown.ts';

const CHUNK_BITS = 15;
const IN_CHUNK = 2 ** CHUNK_BITS - 1;

type Chunk = Int16Array | Int32Array;

/**
 * A growing table of 32-bit integers. Each column is kept in chunks: one array that doubles is up to
 * half empty, and leaves as much again behind for the garbage collector. A column takes 16 bits a row
 * until a value needs more, which in most columns none does.
 */
export class Rows {
  size = 0;
  /** A chunk of every column, then the next of every column, and so on. */
  private readonly chunks: Chunk[];

  constructor(private readonly width: number) {
    this.chunks = Array.from({ length: width }, () => new Int16Array(0));
  }

  /** Appends a row, and returns its number. Its values are to be set. */
  add(): number {
    const { chunks, width } = this;
    const row = this.size++;
    // The first chunks start small, since most tables stay so.
    if (row <= IN_CHUNK && row === chunks[0]!.length) {
      for (let i = 0; i < width; i++) chunks[i] = grown(chunks[i]!, Math.max(2 * row, 16));
    } else if (row > 0 && (row & IN_CHUNK) === 0) {
      chunks.push(...chunks.slice(-width).map((last) => last.slice()));
    }
    return row;
  }

  clear(): void {
    this.size = 0;
    this.chunks.length = this.width;
  }

  get(row: number, column: number): number {
    return this.chunks[(row >>> CHUNK_BITS) * this.width + column]![row & IN_CHUNK]!;
  }

  set(row: number, column: number, value: number): void {
    const at = (row >>> CHUNK_BITS) * this.width + column;
    const chunk = this.chunks[at]!;
    chunk[row & IN_CHUNK] = value;
    if (chunk[row & IN_CHUNK] !== (value | 0)) this.widen(at)[row & IN_CHUNK] = value;
  }

  private widen(at: number): Chunk {
    return (this.chunks[at] = new Int32Array(this.chunks[at]!));
  }
}
