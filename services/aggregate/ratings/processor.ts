/**
 * Keeps each title's average, and each keyword's mean of averages. A rating only moves its title's
 * count and sum in memory. The views are written once for each title that a batch has touched, so a
 * thousand ratings of one film cost the store no more than one.
 */
import type { Kind } from '../../../core/events/kind.ts';
import type { Processor, Shard } from '../../../core/runtime/processor.ts';
import { Dictionary } from '../../../core/state/dictionary.ts';
import { Changes } from '../../../core/store/changes.ts';
import { scanHash } from '../../../core/store/scan.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { ratings, titles, titleTags } from '../../../schemas/ratings.ts';
import type { Rating, Title, TitleTag } from '../../../schemas/ratings.ts';
import { LatestRatings, NONE } from './latest-ratings.ts';
import { TitleState, type Description } from './title-state.ts';
import { RATING_SCALE } from './views.ts';

/** A step holds whole titles, so that readers never see a title and its keywords disagree. */
const TITLES_PER_STEP = 200;
const MAX_TITLES_PER_BATCH = 50_000;

export const ratingsProcessor: Processor = {
  name: 'ratings',
  version: 1,
  inputs: [titles, titleTags, ratings],
  partitioned: true,
  open: (stored, shard) => RatingsShard.load(stored, shard),
};

class RatingsShard implements Shard {
  private readonly titles = new Map<string, TitleState>();
  /** The titles that have been rated, by their numbers in `titleIds`. */
  private readonly rated: TitleState[] = [];
  private readonly touched = new Set<TitleState>();

  private constructor(
    private readonly descriptionsKey: string,
    private readonly titleIds: Dictionary,
    private readonly userIds: Dictionary,
    private readonly latest: LatestRatings,
  ) {}

  static async load(stored: Reader, index: number): Promise<RatingsShard> {
    const descriptionsKey = `_descriptions:${index}`;
    const [descriptions, titleIds, userIds, latest] = await Promise.all([
      scanHash(stored, descriptionsKey),
      Dictionary.load(stored, `_title-ids:${index}`),
      Dictionary.load(stored, `_user-ids:${index}`),
      LatestRatings.load(stored, `_latest:${index}`),
    ]);
    const shard = new RatingsShard(descriptionsKey, titleIds, userIds, latest);
    for (const [id, json] of descriptions) {
      shard.titles.set(id, new TitleState(id, JSON.parse(json.toString()) as Description));
    }
    for (const id of titleIds.ids) shard.rated.push(shard.title(id));
    latest.forEach((title, rating) => shard.rated[title]!.tally(rating, 1));
    for (const title of shard.titles.values()) title.markShown();
    return shard;
  }

  get full(): boolean {
    return this.touched.size >= MAX_TITLES_PER_BATCH;
  }

  accept(kind: Kind, event: object): void {
    if (kind === ratings) return this.rate(event as Rating);
    const title = this.title(kind.keyOf(event));
    if (kind === titles) title.describe(event as Title);
    else title.tag(event as TitleTag);
    this.touched.add(title);
  }

  async flush(): Promise<Write[][]> {
    const touched = [...this.touched];
    this.touched.clear();
    const steps = [this.titleIds.save(), this.userIds.save(), this.latest.save()];
    for (let i = 0; i < touched.length; i += TITLES_PER_STEP) {
      const changes = new Changes();
      for (const title of touched.slice(i, i + TITLES_PER_STEP)) {
        title.publish(changes, this.descriptionsKey);
      }
      steps.push(changes.writes());
    }
    return steps;
  }

  private rate(event: Rating): void {
    const rating = event.rating === null ? NONE : Math.round(event.rating * RATING_SCALE) | 0;
    const number = this.titleIds.numberOf(event.title);
    const title = (this.rated[number] ??= this.title(event.title));
    const user = this.userIds.numberOf(event.user);
    // The runtime has given an undated rating its record's time.
    const outdated = this.latest.offer(number, user, rating, event.timestamp!);
    if (outdated === rating) return;
    if (outdated !== NONE) title.tally(outdated, -1);
    if (rating !== NONE) title.tally(rating, 1);
    this.touched.add(title);
  }

  private title(id: string): TitleState {
    let title = this.titles.get(id);
    if (!title) this.titles.set(id, (title = new TitleState(id)));
    return title;
  }
}
