import { grown } from './grown.ts';

/**
 * Numbers pairs of integers from 0 in the order met. It is an open-addressed hash table over typed
 * arrays: about 16 bytes a pair, nothing for the garbage collector to trace, and no limit of 2^24
 * entries as a Map has.
 */
export class PairIndex {
  size = 0;
  /** Means nothing, but keeps the compiler from dropping the reads of `prefetch`. */
  prefetched = 0;
  /** Pair n is at 2n and 2n + 1. */
  private pairs: Uint32Array;
  /** A pair's number plus one, or zero. Never more than half full. */
  private slots: Uint32Array;

  constructor(expected = 0) {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(expected, 64)));
    this.pairs = new Uint32Array(capacity * 2);
    this.slots = new Uint32Array(capacity * 2);
  }

  first(pair: number): number {
    return this.pairs[pair * 2]!;
  }

  second(pair: number): number {
    return this.pairs[pair * 2 + 1]!;
  }

  /** A new pair's number is the size before the call. */
  numberOf(first: number, second: number): number {
    if (this.size * 2 === this.pairs.length) this.grow();
    const { pairs, slots } = this;
    const mask = slots.length - 1;
    let slot = hashPair(first, second) & mask;
    for (let found; (found = slots[slot]! - 1) >= 0; slot = (slot + 1) & mask) {
      if (pairs[found * 2] === first && pairs[found * 2 + 1] === second) return found;
    }
    pairs[this.size * 2] = first;
    pairs[this.size * 2 + 1] = second;
    slots[slot] = ++this.size;
    return this.size - 1;
  }

  /**
   * Reads the slots that these pairs will need. A large table misses the cache on every look-up, and
   * only in a loop as plain as this can the processor wait for many misses at once.
   */
  prefetch(firsts: Uint32Array, seconds: Uint32Array, count: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= slots[hashPair(firsts[i]!, seconds[i]!) & mask]!;
    this.prefetched = seen;
  }

  private grow(): void {
    const pairs = grown(this.pairs, this.pairs.length * 2);
    const slots = new Uint32Array(pairs.length);
    const mask = slots.length - 1;
    for (let pair = 0; pair < this.size; pair++) {
      let slot = hashPair(pairs[pair * 2]!, pairs[pair * 2 + 1]!) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = pair + 1;
    }
    this.pairs = pairs;
    this.slots = slots;
  }
}

export function hashPair(first: number, second: number): number {
  const mixed = Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b);
  const again = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  return again ^ (again >>> 16);
}
