/** Which signatures are hot. Any process may decide that, beside the index's owner or without one. */
import { randomUUID } from 'node:crypto';
import { Failure, UsageError } from '../../../core/errors.ts';
import { setControl } from '../../../core/runtime/control/control.ts';
import type { Keyspace, Write } from '../../../core/store/store.ts';
import type { CollectionName } from '../collections.ts';
import { findCandidates } from '../lookup/candidates.ts';
import { IndexView } from '../lookup/index-view.ts';
import { Signature } from '../signature.ts';
import { fillEntries } from './entries.ts';

/** A signature is hot if it was asked in strictly more than one lookup in this many. */
const ONE_IN = 100;
const MAX_PRELOADED = 1000;
const FILLED_AT_ONCE = 100;

export interface CacheStats {
  collection: CollectionName;
  /** Since the last build, as is the number of `signatures` in the histogram. */
  lookups: number;
  signatures: number;
  /** Since the cache was last cleared. */
  hits: number;
  misses: number;
  hot: number;
  /** How many of the hot signatures have an entry just now. */
  cached: number;
}

export class HotCache {
  constructor(
    private readonly views: Keyspace,
    private readonly collection: CollectionName,
  ) {}

  async stats(): Promise<CacheStats> {
    const { views, keys, collection } = await this.open();
    const [counts, signatures, hot, valid] = await views.together((read) => [
      read.scores(keys.counts, ['lookups', 'hits', 'misses']),
      read.size(keys.histogram, 'zset'),
      read.hash(keys.hot),
      read.hash(keys.valid),
    ]);
    const [lookups = 0, hits = 0, misses = 0] = counts.map(Number);
    const cached = [...hot.keys()].filter((id) => valid.has(id)).length;
    return { collection, lookups, signatures, hits, misses, hot: hot.size, cached };
  }

  /** Makes hot what was asked often since the last build, and starts counting anew. */
  async build(): Promise<void> {
    const index = await this.open();
    const { views, keys } = index;
    const [[lookups], commonest] = await views.together((read) => [
      read.scores(keys.counts, ['lookups']),
      read.top(keys.histogram, { limit: ONE_IN }),
    ]);
    const often = commonest.filter(({ score }) => score * ONE_IN > Number(lookups));
    const hot = often.map(({ member }) => Signature.unpack(member));
    await this.replace(index, hot, [
      { op: 'removeKey', key: keys.histogram },
      { op: 'removeScores', key: keys.counts, names: ['lookups'] },
    ]);
  }

  /** Makes exactly these keyword lists hot, until the next build. */
  async preload(lists: readonly (readonly string[])[]): Promise<void> {
    const index = await this.open();
    const hot = new Map(lists.map((list) => index.sign(list)).map((each) => [each.id, each]));
    if (hot.size > MAX_PRELOADED) {
      throw new UsageError(`at most ${MAX_PRELOADED} signatures can be hot, not ${hot.size}`);
    }
    await this.replace(index, [...hot.values()], []);
  }

  async clear(): Promise<void> {
    const index = await this.open();
    const { histogram, counts } = index.keys;
    await this.replace(
      index,
      [],
      [histogram, counts].map((key) => ({ op: 'removeKey', key })),
    );
  }

  private open(): Promise<IndexView> {
    return IndexView.open(this.views, this.collection);
  }

  private async replace(index: IndexView, hot: Signature[], also: Write[]): Promise<void> {
    const { keys } = index;
    const writes: Write[] = [keys.hot, keys.valid, keys.entries].map((key) => ({
      op: 'removeKey',
      key,
    }));
    if (hot.length > 0) {
      const values = hot.map((signature) => signature.pack());
      writes.push({ op: 'setFields', key: keys.hot, names: hot.map(({ id }) => id), values });
    }
    const epoch = randomUUID();
    if (!(await index.commit([...writes, ...also, ...setControl({ [keys.epoch]: epoch })]))) {
      throw new NoIndex(
        index.exists
          ? 'the lsh index is being rebuilt; try again when that is done'
          : 'there is no lsh index here yet; `tailrace ingest` and `tailrace up` make it',
      );
    }
    for (let start = 0; start < hot.length; start += FILLED_AT_ONCE) {
      const current = await index.reopen();
      if (current.epoch !== epoch) return;
      const some = hot.slice(start, start + FILLED_AT_ONCE);
      await fillEntries(current, some, await findCandidates(current, some));
    }
  }
}

export class NoIndex extends Failure {}
