/** Seeded, so that generated data is the same on every run. */
export class Random {
  constructor(private state: number) {}

  /** In [0, 1). A Weyl sequence through MurmurHash3's finaliser. */
  next(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  /** Below `limit`, with a chance in proportion to 1 / (n + head): a few popular, and a long tail. */
  skewed(limit: number, head = 5): number {
    return Math.floor(head * ((limit + head) / head) ** this.next() - head);
  }

  /** Roughly normal, with mean 0 and deviation 1. */
  bell(): number {
    return (this.next() + this.next() + this.next() - 1.5) * 2;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  /** Up to `count` different items, the earlier ones more often. */
  some<T>(items: readonly T[], count: number): T[] {
    return [...new Set(Array.from({ length: count }, () => items[this.skewed(items.length)]!))];
  }
}
