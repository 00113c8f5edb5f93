/**
 * Keeps each title's average, and each keyword's mean of averages. A rating only moves its title's
 * count and sum in memory. The views are written once for each title that a batch has touched, so a
 * thousand ratings of one film cost the store no more than one.
 */
import type { AvroInput } from '../../../core/events/avro/input.ts';
import type { Kind } from '../../../core/events/kind.ts';
import type { RatingScale } from '../../../core/rating-scale.ts';
import type { Processor, Shard } from '../../../core/runtime/processor.ts';
import { Dictionary } from '../../../core/state/dictionary.ts';
import { Changes } from '../../../core/store/changes.ts';
import { scanHash } from '../../../core/store/scan.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { ratings, titles, titleTags } from '../../../schemas/ratings.ts';
import type { Rating, Title, TitleTag } from '../../../schemas/ratings.ts';
import { EncodedRating } from './encoded-rating.ts';
import { LatestRatings } from './latest-ratings.ts';
import { TitleState, type Description } from './title-state.ts';
import { UserNumbers } from './user-numbers.ts';

/** A step holds whole titles, so that readers never see a title and its keywords disagree. */
const TITLES_PER_STEP = 50;
const MAX_CHANGES_PER_BATCH = 200_000;

export const ratingsProcessor: Processor = {
  name: 'ratings',
  version: 1,
  inputs: [titles, titleTags, ratings],
  partitioned: true,
  open: openRatings,
};

/** The short cut for encoded records leaves a rating outside `scale` to go the long way. */
export async function openRatings(
  stored: Reader,
  index: number,
  scale?: RatingScale,
): Promise<Shard> {
  const shard = await RatingsShard.load(stored, index);
  if (scale) shard.encoded.narrow(scale);
  return shard;
}

class RatingsShard implements Shard {
  private readonly titles = new Map<string, TitleState>();
  /** The titles that have been rated, by their numbers in `titleIds`. */
  private readonly rated: TitleState[] = [];
  private readonly touched: TitleState[] = [];
  readonly encoded = new EncodedRating();

  private constructor(
    private readonly descriptionsKey: string,
    private readonly titleIds: Dictionary,
    private readonly users: UserNumbers,
    private readonly latest: LatestRatings,
  ) {}

  static async load(stored: Reader, index: number): Promise<RatingsShard> {
    const descriptionsKey = `_descriptions:${index}`;
    const [descriptions, titleIds, users, latest] = await Promise.all([
      scanHash(stored, descriptionsKey),
      Dictionary.load(stored, `_title-ids:${index}`),
      UserNumbers.load(stored, `_user-ids:${index}`),
      LatestRatings.load(stored, `_latest:${index}`),
    ]);
    const shard = new RatingsShard(descriptionsKey, titleIds, users, latest);
    for (const [id, json] of descriptions) {
      shard.titles.set(id, new TitleState(id, JSON.parse(json.toString()) as Description));
    }
    for (let n = 0; n < titleIds.size; n++) shard.rated.push(shard.title(titleIds.idOf(n)));
    latest.takeChanges((title, rating, amount) => shard.rated[title]!.tally(rating, amount));
    for (const title of shard.titles.values()) title.markShown();
    return shard;
  }

  get full(): boolean {
    return this.touched.length + this.latest.changes >= MAX_CHANGES_PER_BATCH;
  }

  accept(kind: Kind, event: object): void {
    if (kind === ratings) {
      const { title, user, rating, timestamp } = event as Rating;
      const number = this.titleIds.numberOf(title);
      this.rated[number] ??= this.title(title);
      // The runtime has given an undated rating its record's time.
      return this.latest.offer(number, this.users.numberOf(user), rating, timestamp!);
    }
    const title = this.title(kind.keyOf(event));
    if (kind === titles) title.describe(event as Title);
    else title.tag(event as TitleTag);
    this.touch(title);
  }

  /** A title that has a number has come through `accept`, so it is normal and belongs here. */
  acceptEncoded(kind: Kind, avro: AvroInput, recordTime: number): boolean {
    const { encoded } = this;
    if (kind !== ratings || !encoded.read(avro, recordTime)) return false;
    const { bytes } = avro;
    const title = this.titleIds.find(bytes, encoded.titleStart, encoded.titleEnd);
    if (title < 0 || !encoded.hasPlainUser(bytes)) return false;
    const user = this.users.numberIn(bytes, encoded.userStart, encoded.userEnd);
    this.latest.offer(title, user, encoded.rating, encoded.timestamp);
    return true;
  }

  async flush(): Promise<Write[][]> {
    this.tally();
    const touched = this.touched.splice(0);
    const steps = [this.titleIds.save(), this.users.save(), this.latest.save()];
    for (let i = 0; i < touched.length; i += TITLES_PER_STEP) {
      const changes = new Changes();
      for (const title of touched.slice(i, i + TITLES_PER_STEP)) {
        title.touched = false;
        title.publish(changes, this.descriptionsKey);
      }
      steps.push(changes.writes());
    }
    return steps;
  }

  /** Carries what the ratings have changed over to their titles. */
  private tally(): void {
    this.latest.takeChanges((number, rating, amount) => {
      const title = this.rated[number]!;
      title.tally(rating, amount);
      this.touch(title);
    });
  }

  private touch(title: TitleState): void {
    if (!title.touched) this.touched.push(title);
    title.touched = true;
  }

  private title(id: string): TitleState {
    let title = this.titles.get(id);
    if (!title) this.titles.set(id, (title = new TitleState(id)));
    return title;
  }
}
