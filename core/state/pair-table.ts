import { hashPair } from './hash-pair.ts';
import { Rows } from './rows.ts';

const KEY_COLUMNS = 2;
const MAX_LOAD = 0.75;
const KEPT_SLOTS = 1024;
const GROW_BLOCK = 256;

const blockFirsts = new Int32Array(GROW_BLOCK);
const blockSeconds = new Int32Array(GROW_BLOCK);

/**
 * Rows of 32-bit integers, each found by a pair of them and numbered from 0 in the order met. It is
 * an open-addressed hash table over typed arrays: some 8 bytes a row beyond its columns, nothing for
 * the garbage collector to trace, and no limit of 2^24 entries as a Map has.
 */
export class PairTable {
  /** Means nothing, but keeps the compiler from dropping the reads of `prefetch`. */
  prefetched = 0;
  private readonly rows: Rows;
  /**
   * Zero if free. Otherwise the low bits, which a hash spends on choosing a slot, are a row's number
   * plus one, and the others are its hash's. So passing a slot seldom costs a visit to its row.
   */
  private slots: Int32Array;

  /** Each row has `columns` values beside its pair, which a new row's maker must set. */
  constructor(columns = 0, expectedRows = 0) {
    this.rows = new Rows(KEY_COLUMNS + columns);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(expectedRows / MAX_LOAD, 16))));
  }

  get size(): number {
    return this.rows.size;
  }

  first(row: number): number {
    return this.rows.get(row, 0);
  }

  second(row: number): number {
    return this.rows.get(row, 1);
  }

  get(row: number, column: number): number {
    return this.rows.get(row, KEY_COLUMNS + column);
  }

  set(row: number, column: number, value: number): void {
    this.rows.set(row, KEY_COLUMNS + column, value);
  }

  /** A new pair's number is the size before the call. */
  numberOf(first: number, second: number): number {
    const { rows, slots } = this;
    const mask = slots.length - 1;
    const hash = hashPair(first, second);
    let slot = hash & mask;
    for (let held; (held = slots[slot]!) !== 0; slot = (slot + 1) & mask) {
      if (((held ^ hash) & ~mask) !== 0) continue;
      const row = (held & mask) - 1;
      if (rows.get(row, 0) === first && rows.get(row, 1) === second) return row;
    }
    const row = rows.add();
    rows.set(row, 0, first);
    rows.set(row, 1, second);
    slots[slot] = (hash & ~mask) | (row + 1);
    if (rows.size > slots.length * MAX_LOAD) this.grow();
    return row;
  }

  /** Forgets every row. A small table keeps its arrays, which cost more to make than to fill. */
  clear(): void {
    this.rows.clear();
    if (this.slots.length > KEPT_SLOTS) this.slots = new Int32Array(KEPT_SLOTS);
    else this.slots.fill(0);
  }

  /**
   * Reads the slots that these pairs will need. A large table misses the cache on every look-up, and
   * only in a loop as plain as this can the processor wait for many misses at once.
   */
  prefetch(firsts: Int32Array, seconds: Int32Array, count: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= slots[hashPair(firsts[i]!, seconds[i]!) & mask]!;
    this.prefetched = seen;
  }

  /** Moves the rows a block at a time, so that their slots can be prefetched. */
  private grow(): void {
    const { rows } = this;
    const slots = (this.slots = new Int32Array(this.slots.length * 2));
    const mask = slots.length - 1;
    for (let start = 0; start < rows.size; start += GROW_BLOCK) {
      const count = Math.min(GROW_BLOCK, rows.size - start);
      for (let i = 0; i < count; i++) {
        blockFirsts[i] = rows.get(start + i, 0);
        blockSeconds[i] = rows.get(start + i, 1);
      }
      this.prefetch(blockFirsts, blockSeconds, count);
      for (let i = 0; i < count; i++) {
        const hash = hashPair(blockFirsts[i]!, blockSeconds[i]!);
        let slot = hash & mask;
        while (slots[slot] !== 0) slot = (slot + 1) & mask;
        slots[slot] = (hash & ~mask) | (start + i + 1);
      }
    }
  }
}
