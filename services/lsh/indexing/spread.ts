import type { Write } from '../../../core/store/store.ts';
import { decodePage, encodePage, pageOf } from '../bucket-table.ts';

/**
 * One change to rows that are spread over pages by linear hashing, while the number of pages goes
 * from `from` to `to`. A row is a key, or with a `width` of 2 a key and a value; rows may repeat.
 * Read the pages that `needs` names, `load` them, edit, and `save`.
 */
export class Spread {
  private readonly pages = new Map<number, number[]>();
  /** Edits are made where there is more room: after pages are split, and before they are merged. */
  private readonly most: number;

  constructor(
    private readonly prefix: string,
    private readonly width: 1 | 2,
    private readonly from: number,
    private readonly to: number,
  ) {
    this.most = Math.max(from, to);
  }

  /** The fields that hold these keys, and those that are to be split or merged. */
  needs(keys: Iterable<number>): string[] {
    const { from, to, pages } = this;
    if (from === 0) return [];
    const needed = new Set<number>();
    for (const key of keys) needed.add(pageOf(key, from));
    const fewest = Math.min(from, to);
    for (let page = fewest; page < this.most; page++) {
      if (page < from) needed.add(page);
      if (fewest > 0) needed.add(pageOf(page, fewest));
    }
    for (const page of needed) pages.set(page, []);
    return [...needed].map((page) => this.prefix + page);
  }

  load(fields: ReadonlyMap<string, Buffer>): void {
    const { pages, prefix } = this;
    for (const page of pages.keys()) pages.set(page, decodePage(fields.get(prefix + page)));
    if (this.to > this.from) this.respread(this.to);
  }

  add(key: number, value = key): void {
    this.insert(this.page(key, this.most), key, value);
  }

  /** False if there is no such row. */
  remove(key: number, value = key): boolean {
    const rows = this.page(key, this.most);
    const at = this.seek(rows, key, value);
    if (rows[at] !== key || rows[at + this.width - 1] !== value) return false;
    rows.splice(at, this.width);
    return true;
  }

  valuesOf(key: number): number[] {
    const rows = this.page(key, this.most);
    const values: number[] = [];
    for (let at = this.seek(rows, key, -Infinity); rows[at] === key; at += 2) {
      values.push(rows[at + 1]!);
    }
    return values;
  }

  /** What the loaded pages hold: everything, if `to` is zero. */
  rows(): number[] {
    return [...this.pages.values()].flat();
  }

  /**
   * Pages that rows move into are to be written `early`, before readers learn the new number of
   * pages, and the others `late`. A reader then finds a row that stays, whenever it looks.
   */
  save(key: string): { early: Write[]; late: Write[] } {
    const { from, to } = this;
    if (to < from && to > 0) this.respread(to);
    const writes = (wanted: (page: number) => boolean): Write[] => {
      const [names, values, emptied]: [string[], Buffer[], string[]] = [[], [], []];
      for (const [page, rows] of this.pages) {
        if (!wanted(page)) continue;
        if (rows.length > 0 && page < to)
          values[names.push(this.prefix + page) - 1] = encodePage(rows);
        else if (page < from) emptied.push(this.prefix + page);
      }
      const all: Write[] = [];
      if (names.length > 0) all.push({ op: 'setFields', key, names, values });
      if (emptied.length > 0) all.push({ op: 'removeFields', key, names: emptied });
      return all;
    };
    const gains = (page: number): boolean => (to > from ? page >= from : page < to);
    return { early: writes(gains), late: writes((page) => !gains(page)) };
  }

  private respread(count: number): void {
    const { width } = this;
    for (const [page, rows] of Array.from(this.pages)) {
      let kept = 0;
      for (let at = 0; at < rows.length; at += width) {
        const key = rows[at]!;
        const value = rows[at + width - 1]!;
        if (pageOf(key, count) !== page) this.insert(this.page(key, count), key, value);
        else {
          rows[kept] = key;
          rows[(kept += width) - 1] = value;
        }
      }
      rows.length = kept;
    }
  }

  private page(key: number, count: number): number[] {
    const page = pageOf(key, count);
    let rows = this.pages.get(page);
    if (!rows) this.pages.set(page, (rows = []));
    return rows;
  }

  private insert(rows: number[], key: number, value: number): void {
    const { width } = this;
    const at = this.seek(rows, key, value);
    for (let i = 0; i < width; i++) rows.push(0);
    for (let i = rows.length - 1; i >= at + width; i--) rows[i] = rows[i - width]!;
    rows[at] = key;
    rows[at + width - 1] = value;
  }

  /** Where the first row that is not below this one starts. */
  private seek(rows: readonly number[], key: number, value: number): number {
    const { width } = this;
    let low = 0;
    for (let high = rows.length / width; low < high;) {
      const middle = (low + high) >>> 1;
      const found = rows[middle * width]!;
      if (found < key || (found === key && rows[(middle + 1) * width - 1]! < value))
        low = middle + 1;
      else high = middle;
    }
    return low * width;
  }
}
