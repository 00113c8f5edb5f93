import type { Changes } from '../../../core/store/changes.ts';
import { compareText } from '../../../core/store/order.ts';
import type { Title, TitleTag } from '../../../schemas/ratings.ts';
import { Histogram } from './histogram.ts';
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
  /** Whether it is among the titles that the next flush publishes. */
  touched = false;
  private count = 0;
  private sum = 0;
  private readonly histogram = new Histogram();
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

  /** Counts in so many more of a rating, in thousandths; or out, if the amount is negative. */
  tally(rating: number, amount: number): void {
    this.count += amount;
    this.sum += amount * rating;
    this.histogram.add(rating, amount);
  }

  /** Brings the views, and the description stored under `key`, up to date. */
  publish(changes: Changes, key: string): void {
    const [before, after] = [this.shown, this.rows()];
    if (this.redescribed) changes.put(key, this.id, this.descriptionAsJson());
    if (before?.listing !== after?.listing)
      changes.replace(listing, before?.listing, after?.listing);
    changes.replace(standing, before?.standing, after?.standing);
    this.histogram.show((rating, count, shown) => {
      const from = before ? shown : 0;
      const to = after ? count : 0;
      if (from !== to) changes.replace(bar, this.bar(rating, from), this.bar(rating, to));
    });
    this.shown = after;
    this.redescribed = false;
  }

  /** For a title just loaded: takes it that the views show it as it is. */
  markShown(): void {
    this.shown = this.rows();
    this.histogram.show();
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
