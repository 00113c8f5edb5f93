import { PairTable } from './pair-table.ts';

const AMOUNT = 0;

/** Adds up amounts by pair of 32-bit integers. */
export class PairCounts {
  private readonly table = new PairTable(1);

  get size(): number {
    return this.table.size;
  }

  add(first: number, second: number, amount: number): void {
    const { table } = this;
    const known = table.size;
    const row = table.numberOf(first, second);
    table.set(row, AMOUNT, row < known ? table.get(row, AMOUNT) + amount : amount);
  }

  /** Visits the pairs whose sum is not zero, and starts afresh. */
  take(visit: (first: number, second: number, amount: number) => void): void {
    const { table } = this;
    for (let row = 0; row < table.size; row++) {
      const amount = table.get(row, AMOUNT);
      if (amount !== 0) visit(table.first(row), table.second(row), amount);
    }
    table.clear();
  }
}
