/** Each user's latest rating of each title, by their numbers. Ratings are held in thousandths. */
import { Pages } from '../../../core/state/pages.ts';
import { PairCounts } from '../../../core/state/pair-counts.ts';
import { PairTable } from '../../../core/state/pair-table.ts';
import { VarintReader, VarintWriter } from '../../../core/state/varints.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { THOUSANDTHS_PER_POINT } from './views.ts';

/** A withdrawn rating keeps its row, so that an older rating that comes late stays out. */
const WITHDRAWN = -(2 ** 30);

/** Some 800 bytes: enough to dwarf a hash field's overhead, and still cheap to write again. */
const ROWS_PER_PAGE = 64;
const writer = new VarintWriter();

/** Ratings are looked up this many at a time, so that their cache misses overlap. */
const BLOCK = 256;

/** A row's columns. A time takes two. */
const [RATING, TIME_HIGH, TIME_LOW] = [0, 1, 2];
const COLUMNS = 3;
const HIGH_UNIT = 2 ** 30;

export class LatestRatings {
  /** By title and rating: how many more users give it than when the changes were last taken. */
  private readonly moved = new PairCounts();
  private readonly queue = {
    length: 0,
    titles: new Int32Array(BLOCK),
    users: new Int32Array(BLOCK),
    ratings: new Int32Array(BLOCK),
    times: new Float64Array(BLOCK),
  };

  private constructor(
    private readonly pages: Pages,
    private readonly table: PairTable,
  ) {}

  /** The first changes are then all the stored ratings. */
  static async load(stored: Reader, key: string): Promise<LatestRatings> {
    const pages = new Pages(key, ROWS_PER_PAGE);
    const latest = new LatestRatings(pages, new PairTable(COLUMNS, await pages.capacity(stored)));
    await pages.load(stored, (page) => {
      let time = 0;
      for (const row = new VarintReader(page); !row.done;) {
        latest.enqueue(row.unsigned(), row.signed(), row.signed(), (time += row.signed()));
      }
    });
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
    const held = rating === null ? WITHDRAWN : Math.round(rating * THOUSANDTHS_PER_POINT);
    this.enqueue(title, user, held, time);
  }

  /** Visits each title and rating that more or fewer users give than at the last call. */
  takeChanges(visit: (title: number, rating: number, amount: number) => void): void {
    this.drain();
    this.moved.take(visit);
  }

  /** A row is its title, user and rating, and its time less that of the row before in the page. */
  save(): Write[] {
    this.drain();
    const { table } = this;
    return this.pages.save(table.size, (start, end) => {
      writer.begin(ROWS_PER_PAGE * 4);
      for (let row = start, before = 0; row < end; row++) {
        const time = this.timeOf(row);
        writer.unsigned(table.first(row));
        writer.signed(table.second(row));
        writer.signed(table.get(row, RATING));
        writer.signed(time - before);
        before = time;
      }
      return writer.take();
    });
  }

  private timeOf(row: number): number {
    return this.table.get(row, TIME_HIGH) * HIGH_UNIT + this.table.get(row, TIME_LOW);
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
    const { table, queue, moved } = this;
    table.prefetch(queue.titles, queue.users, queue.length);

    for (let i = 0; i < queue.length; i++) {
      const title = queue.titles[i]!;
      const rating = queue.ratings[i]!;
      const time = queue.times[i]!;
      const known = table.size;
      const row = table.numberOf(title, queue.users[i]!);
      if (row < known) {
        const held = table.get(row, RATING);
        const heldSince = this.timeOf(row);
        if (time < heldSince || (time === heldSince && rating === held)) continue;
        if (held !== WITHDRAWN) moved.add(title, held, -1);
      }
      if (rating !== WITHDRAWN) moved.add(title, rating, 1);
      const high = Math.floor(time / HIGH_UNIT);
      table.set(row, RATING, rating);
      table.set(row, TIME_HIGH, high);
      table.set(row, TIME_LOW, time - high * HIGH_UNIT);
      this.pages.touch(row);
    }
    queue.length = 0;
  }
}
