/** Each user's latest rating of each title, by their numbers. The ratings are in thousandths. */
import { PairIndex } from '../../../core/state/pair-index.ts';
import { Pages } from '../../../core/state/pages.ts';
import { VarintReader, VarintWriter } from '../../../core/state/varints.ts';
import type { Reader, Write } from '../../../core/store/store.ts';

/** No rating. A withdrawn one keeps its row, so that an older rating that comes late stays out. */
export const NONE = -(2 ** 30);

/** Some 400 bytes: enough to dwarf a hash field's overhead, and still cheap to write again. */
const ROWS_PER_PAGE = 32;
const writer = new VarintWriter(ROWS_PER_PAGE * 4);

export class LatestRatings {
  private readonly index: PairIndex;
  private ratings: Int32Array;
  private times: Float64Array;

  private constructor(
    private readonly pages: Pages,
    capacity: number,
  ) {
    this.index = new PairIndex(capacity);
    this.ratings = new Int32Array(capacity);
    this.times = new Float64Array(capacity);
  }

  static async load(stored: Reader, key: string): Promise<LatestRatings> {
    const pages = new Pages(key, ROWS_PER_PAGE);
    const saved = await pages.load(stored);
    const latest = new LatestRatings(pages, (saved.length + 1) * ROWS_PER_PAGE);
    for (const page of saved) latest.decode(page);
    return latest;
  }

  /**
   * Keeps the rating unless a later one is held; of two with the same time, the second is later.
   * Returns the rating that no longer counts: the one replaced, or this one if it came too late.
   */
  offer(title: number, user: number, rating: number, time: number): number {
    const known = this.index.size;
    const row = this.index.numberOf(title, user);
    let replaced = NONE;
    if (row < known) {
      replaced = this.ratings[row]!;
      const held = this.times[row]!;
      if (time < held || (time === held && rating === replaced)) return rating;
    } else if (row === this.ratings.length) {
      this.grow();
    }
    this.ratings[row] = rating;
    this.times[row] = time;
    this.pages.touch(row);
    return replaced;
  }

  forEach(visit: (title: number, rating: number) => void): void {
    for (let row = 0; row < this.index.size; row++) {
      if (this.ratings[row] !== NONE) visit(this.index.first(row), this.ratings[row]!);
    }
  }

  /** A row is its title, user and rating, and its time less that of the row before in the page. */
  save(): Write[] {
    return this.pages.save(this.index.size, (start, end) => {
      for (let row = start; row < end; row++) {
        writer.unsigned(this.index.first(row));
        writer.unsigned(this.index.second(row));
        writer.signed(this.ratings[row]!);
        writer.signed(this.times[row]! - (row > start ? this.times[row - 1]! : 0));
      }
      return writer.take();
    });
  }

  private decode(page: Buffer): void {
    let time = 0;
    for (const reader = new VarintReader(page); !reader.done;) {
      const row = this.index.numberOf(reader.unsigned(), reader.unsigned());
      this.ratings[row] = reader.signed();
      this.times[row] = time += reader.signed();
    }
  }

  private grow(): void {
    const { ratings, times } = this;
    (this.ratings = new Int32Array(ratings.length * 2)).set(ratings);
    (this.times = new Float64Array(times.length * 2)).set(times);
  }
}
