/** Each user's latest rating of each title, by their numbers. Ratings are held in thousandths. */
import { grown } from '../../../core/state/grown.ts';
import { Pages } from '../../../core/state/pages.ts';
import { PairCounts } from '../../../core/state/pair-counts.ts';
import { PairIndex } from '../../../core/state/pair-index.ts';
import { VarintReader, VarintWriter } from '../../../core/state/varints.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { RATING_SCALE } from './views.ts';

/** A withdrawn rating keeps its row, so that an older rating that comes late stays out. */
const WITHDRAWN = -(2 ** 30);

/** Some 800 bytes: enough to dwarf a hash field's overhead, and still cheap to write again. */
const ROWS_PER_PAGE = 64;
const writer = new VarintWriter();

/** Ratings are looked up this many at a time, so that their cache misses overlap. */
const BLOCK = 256;

export class LatestRatings {
  private readonly index: PairIndex;
  private ratings: Int32Array;
  private times: Float64Array;
  /** By title and rating: how many more users give it than when the changes were last taken. */
  private moved = new PairCounts();
  private readonly queue = {
    length: 0,
    titles: new Uint32Array(BLOCK),
    users: new Uint32Array(BLOCK),
    ratings: new Int32Array(BLOCK),
    times: new Float64Array(BLOCK),
  };

  private constructor(
    private readonly pages: Pages,
    capacity: number,
  ) {
    this.index = new PairIndex(capacity);
    this.ratings = new Int32Array(capacity);
    this.times = new Float64Array(capacity);
  }

  /** The first changes are then all the stored ratings. */
  static async load(stored: Reader, key: string): Promise<LatestRatings> {
    const pages = new Pages(key, ROWS_PER_PAGE);
    const saved = await pages.load(stored);
    const latest = new LatestRatings(pages, (saved.length + 1) * ROWS_PER_PAGE);
    for (const page of saved) {
      let time = 0;
      for (const row = new VarintReader(page); !row.done;) {
        latest.enqueue(row.unsigned(), row.unsigned(), row.signed(), (time += row.signed()));
      }
    }
    latest.drain();
    pages.forgetTouches();
    return latest;
  }

  /** About how many visits `takeChanges` would make. */
  get changes(): number {
    return this.moved.size;
  }

  /** Keeps the rating unless a later one is held. Of two with the same time, the second is later. */
  offer(title: number, user: number, rating: number | null, time: number): void {
    this.enqueue(
      title,
      user,
      rating === null ? WITHDRAWN : Math.round(rating * RATING_SCALE),
      time,
    );
  }

  /** Visits each title and rating that more or fewer users give than at the last call. */
  takeChanges(visit: (title: number, rating: number, amount: number) => void): void {
    this.drain();
    this.moved.forEach(visit);
    this.moved = new PairCounts();
  }

  /** A row is its title, user and rating, and its time less that of the row before in the page. */
  save(): Write[] {
    this.drain();
    const { index, ratings, times } = this;
    return this.pages.save(index.size, (start, end) => {
      writer.begin(ROWS_PER_PAGE * 4);
      for (let row = start; row < end; row++) {
        writer.unsigned(index.first(row));
        writer.unsigned(index.second(row));
        writer.signed(ratings[row]!);
        writer.signed(times[row]! - (row > start ? times[row - 1]! : 0));
      }
      return writer.take();
    });
  }

  private enqueue(title: number, user: number, rating: number, time: number): void {
    const { queue } = this;
    queue.titles[queue.length] = title;
    queue.users[queue.length] = user;
    queue.ratings[queue.length] = rating;
    queue.times[queue.length] = time;
    if (++queue.length === BLOCK) this.drain();
  }

  private drain(): void {
    const { index, queue, moved } = this;
    const ratings = (this.ratings = grown(this.ratings, index.size + queue.length));
    const times = (this.times = grown(this.times, index.size + queue.length));
    index.prefetch(queue.titles, queue.users, queue.length);

    for (let i = 0; i < queue.length; i++) {
      const title = queue.titles[i]!;
      const rating = queue.ratings[i]!;
      const time = queue.times[i]!;
      const known = index.size;
      const row = index.numberOf(title, queue.users[i]!);
      if (row < known) {
        if (time < times[row]! || (time === times[row] && rating === ratings[row])) continue;
        if (ratings[row] !== WITHDRAWN) moved.add(title, ratings[row]!, -1);
      }
      if (rating !== WITHDRAWN) moved.add(title, rating, 1);
      ratings[row] = rating;
      times[row] = time;
      this.pages.touch(row);
    }
    queue.length = 0;
  }
}
