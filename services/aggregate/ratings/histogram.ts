const ENTRY = 3;

/**
 * How many users give a title each rating, and how many the views show. It is one flat list of
 * (rating, count, shown) in order of rating: there is one for every title, and a Map of objects
 * would be most of a worker's heap.
 */
export class Histogram {
  private readonly entries: number[] = [];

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
    else entries.splice(at, 0, rating, amount, 0);
  }

  /** Visits every bar, and takes it that the views then show the counts as they are. */
  show(visit?: (rating: number, count: number, shown: number) => void): void {
    const { entries } = this;
    for (let at = entries.length - ENTRY; at >= 0; at -= ENTRY) {
      const count = entries[at + 1]!;
      visit?.(entries[at]!, count, entries[at + 2]!);
      if (count === 0) entries.splice(at, ENTRY);
      else entries[at + 2] = count;
    }
  }
}
