import type { Changes } from '../../../core/store/changes.ts';
import { compareText } from '../../../core/store/order.ts';
import type { Title, TitleTag } from '../../../schemas/ratings.ts';
import { Histogram } from './histogram.ts';
import { bar, listing, standing, THOUSANDTHS_PER_POINT } from './views.ts';
import type { Bar, Listing, Standing } from './views.ts';

/** What titles and title-tags events have said of a title. Stored as JSON. */
export interface Description {
  /** Absent until a titles event has come. */
  deleted?: boolean;
  name?: string | null;
  /** Both are in order. */
  keywords?: string[];
  tags?: string[];
}

const UNDESCRIBED: Description = {};

/** One title in memory, and the difference between that and what the views show of it. */
export class TitleState {
  /** Whether it is among the titles that the next flush publishes. */
  touched = false;
  private count = 0;
  private sum = 0;
  private readonly histogram = new Histogram();
  /** What the views show. There are too many titles to keep their rows, so those are made anew. */
  private shownCount = 0;
  private shownSum = 0;
  private shownDescription = UNDESCRIBED;

  constructor(
    readonly id: string,
    private description = UNDESCRIBED,
  ) {}

  describe({ name, keywords, deleted }: Title): void {
    if (deleted) this.redescribe({ deleted, name: null, keywords: [] });
    else this.redescribe({ deleted, name, keywords: keywords.toSorted(compareText) });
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
    const { id, description, shownDescription } = this;
    const before = standingOf(id, shownDescription, this.shownCount, this.shownSum);
    const after = standingOf(id, description, this.count, this.sum);
    if (description !== shownDescription) changes.put(key, id, asJson(description));
    if (description !== shownDescription || !before !== !after) {
      changes.replace(listing, listingOf(before, shownDescription), listingOf(after, description));
    }
    changes.replace(standing, before, after);
    this.histogram.forEach((rating, count, shown) => {
      const from = before ? shown : 0;
      const to = after ? count : 0;
      if (from !== to) changes.replace(bar, this.bar(rating, from), this.bar(rating, to));
    });
    this.markShown();
  }

  /** Takes it that the views show the title as it is. */
  markShown(): void {
    this.shownCount = this.count;
    this.shownSum = this.sum;
    this.shownDescription = this.description;
    this.histogram.markShown();
  }

  private bar(thousandths: number, count: number): Bar | undefined {
    return count > 0
      ? { id: this.id, rating: thousandths / THOUSANDTHS_PER_POINT, count }
      : undefined;
  }

  private redescribe(part: Description): void {
    this.description = { ...this.description, ...part };
  }
}

/** A title shows once it is put or rated, until it is deleted. Tags alone do not make one. */
function standingOf(
  id: string,
  { deleted, keywords = [], tags }: Description,
  count: number,
  sum: number,
): Standing | undefined {
  if (deleted ?? count === 0) return undefined;
  const all = tags ? [...new Set([...keywords, ...tags])].sort(compareText) : keywords;
  return { id, keywords: all, count, average: count && sum / (count * THOUSANDTHS_PER_POINT) };
}

function listingOf(of: Standing | undefined, { name = null }: Description): Listing | undefined {
  return of && { id: of.id, name, keywords: of.keywords };
}

/** The same description is always the same text, so that `verify` can compare it. */
function asJson({ deleted, name, keywords, tags }: Description): string | null {
  return deleted === undefined && !tags ? null : JSON.stringify({ deleted, name, keywords, tags });
}
