import { grown } from './grown.ts';
import { PairIndex } from './pair-index.ts';

/** Adds up amounts by pair of 32-bit integers, of which the second may be negative. */
export class PairCounts {
  private readonly index = new PairIndex();
  private amounts = new Int32Array(64);

  get size(): number {
    return this.index.size;
  }

  add(first: number, second: number, amount: number): void {
    const pair = this.index.numberOf(first, second >>> 0);
    if (pair === this.amounts.length) this.amounts = grown(this.amounts, pair + 1);
    this.amounts[pair]! += amount;
  }

  /** Visits the pairs whose sum is not zero. */
  forEach(visit: (first: number, second: number, amount: number) => void): void {
    const { index, amounts } = this;
    for (let pair = 0; pair < index.size; pair++) {
      if (amounts[pair] !== 0) visit(index.first(pair), index.second(pair) | 0, amounts[pair]!);
    }
  }
}
