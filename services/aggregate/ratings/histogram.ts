const ENTRY = 3;

/**
 * How many users give a title each rating, and how many the views show. It is one flat list of
 * (rating, count, shown) in order of rating: there is one for every title, and a Map of objects
 * would be most of a worker's heap.
 */
export class Histogram {
  private entries: number[] = [];

  add(rating: number, amount: number): void {
    const { entries } = this;
    let low = 0;
    for (let high = entries.length / ENTRY; low < high;) {
      const middle = (low + high) >> 1;
      if (entries[middle * ENTRY]! < rating) low = middle + 1;
      else high = middle;
    }
    const at = low * ENTRY;
    if (at < entries.length && entries[at] === rating) entries[at + 1]! += amount;
    // A copy is of the exact length, where a list that grows in place is mostly spare room.
    else this.entries = entries.toSpliced(at, 0, rating, amount, 0);
  }

  forEach(visit: (rating: number, count: number, shown: number) => void): void {
    const { entries } = this;
    for (let at = 0; at < entries.length; at += ENTRY) {
      visit(entries[at]!, entries[at + 1]!, entries[at + 2]!);
    }
  }

  /** Takes it that the views show the counts as they are. */
  markShown(): void {
    const { entries } = this;
    for (let at = entries.length - ENTRY; at >= 0; at -= ENTRY) {
      if (entries[at + 1] === 0) entries.splice(at, ENTRY);
      else entries[at + 2] = entries[at + 1]!;
    }
  }
}
