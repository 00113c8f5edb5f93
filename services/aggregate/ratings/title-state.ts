import type { Changes } from '../../../core/store/changes.ts';
import { compareText } from '../../../core/store/order.ts';
import type { Title, TitleTag } from '../../../schemas/ratings.ts';
import { bar, listing, RATING_SCALE, standing } from './views.ts';
import type { Bar, Listing, Standing } from './views.ts';

/** What titles and title-tags events have said of a title. Stored as JSON. */
export interface Description {
  /** Absent until a titles event has come. */
  deleted?: boolean;
  name?: string | null;
  keywords?: string[];
  tags?: string[];
}

/** One title in memory, and the difference between that and what the views show of it. */
export class TitleState {
  private count = 0;
  private sum = 0;
  /** By rating in thousandths: how many users give it now, and how many the views show. */
  private readonly histogram = new Map<number, { count: number; shown: number }>();
  private shown?: { listing: Listing; standing: Standing };
  private redescribed = false;

  constructor(
    readonly id: string,
    private description: Description = {},
  ) {}

  describe({ name, keywords, deleted }: Title): void {
    this.redescribe(deleted ? { deleted, name: null, keywords: [] } : { deleted, name, keywords });
  }

  tag({ tag, deleted }: TitleTag): void {
    const others = (this.description.tags ?? []).filter((other) => other !== tag);
    const tags = deleted ? others : [...others, tag].sort(compareText);
    this.redescribe({ tags: tags.length > 0 ? tags : undefined });
  }

  /** Counts a rating in, or out. */
  tally(rating: number, sign: 1 | -1): void {
    this.count += sign;
    this.sum += sign * rating;
    const counted = this.histogram.get(rating);
    if (counted) counted.count += sign;
    else this.histogram.set(rating, { count: sign, shown: 0 });
  }

  /** Brings the views, and the description stored under `key`, up to date. */
  publish(changes: Changes, key: string): void {
    const [before, after] = [this.shown, this.rows()];
    if (this.redescribed) changes.put(key, this.id, this.descriptionAsJson());
    if (before?.listing !== after?.listing)
      changes.replace(listing, before?.listing, after?.listing);
    changes.replace(standing, before?.standing, after?.standing);
    this.histogram.forEach(({ count, shown }, rating) => {
      const [from, to] = [before ? shown : 0, after ? count : 0];
      if (from !== to) changes.replace(bar, this.bar(rating, from), this.bar(rating, to));
    });
    this.markShown(after);
  }

  /** Takes it that the views show the title as it is now. */
  markShown(rows = this.rows()): void {
    this.shown = rows;
    this.redescribed = false;
    this.histogram.forEach((counted, rating) => {
      counted.shown = counted.count;
      if (counted.count === 0) this.histogram.delete(rating);
    });
  }

  /** A title shows once it is put or rated, until it is deleted. Tags alone do not make one. */
  private rows(): TitleState['shown'] {
    const { id, count, sum } = this;
    if (this.description.deleted ?? count === 0) return undefined;
    const listed = this.shown && !this.redescribed ? this.shown.listing : this.listing();
    const average = count && sum / (count * RATING_SCALE);
    return { listing: listed, standing: { id, keywords: listed.keywords, count, average } };
  }

  private listing(): Listing {
    const { name = null, keywords = [], tags = [] } = this.description;
    return { id: this.id, name, keywords: [...new Set([...keywords, ...tags])].sort(compareText) };
  }

  private bar(thousandths: number, count: number): Bar | undefined {
    return count > 0 ? { id: this.id, rating: thousandths / RATING_SCALE, count } : undefined;
  }

  private redescribe(part: Description): void {
    this.description = { ...this.description, ...part };
    this.redescribed = true;
  }

  /** The same description is always the same text, so that `verify` can compare it. */
  private descriptionAsJson(): string | null {
    const { deleted, name, keywords, tags } = this.description;
    return deleted === undefined && !tags
      ? null
      : JSON.stringify({ deleted, name, keywords, tags });
  }
}
