/** A collection's keys, and its fields in the processor's control hash. */
import type { CollectionName } from './collections.ts';

export const PROCESSOR = 'lsh';

export interface Keys {
  /** Hash: an item's id to its `Item`. */
  items: string;
  /** Hash: an address to the keyword sets that have it. */
  sets: string;
  /** Hash: a set's name to its `Holders`. */
  holders: string;
  /** Sorted set, all scores 0: the items of a set that has too many to list in `holders`. */
  manyHolders(set: string): string;
  /** Hash: the pages of the bucket table. */
  buckets: string;
  /** Sorted set: each signature by its number of items. */
  signatures: string;

  /** Sorted set: packed signatures by their lookups since the last build. */
  histogram: string;
  /** Sorted set of `lookups` since the last build, `hits` and `misses`. */
  counts: string;
  /** Hash: a hot signature to its packed form. */
  hot: string;
  /** Hash: a hot signature to its candidates. An entry counts only while it is in `valid`. */
  entries: string;
  /** Hash: the signature of each entry that is up to date, to its packed form. */
  valid: string;

  /** Control field: a random token that changes whenever the sets or buckets do. */
  version: string;
  /** Control field: the same, but for any change to an item too. */
  revision: string;
  /** Control field: a random token that changes whenever the hot set or the histogram is cut. */
  epoch: string;
}

export function keysOf(collection: CollectionName): Keys {
  return {
    items: `_items:${collection}`,
    sets: `_sets:${collection}`,
    holders: `_holders:${collection}`,
    manyHolders: (set) => `_holders:${collection}:${set}`,
    buckets: `_buckets:${collection}`,
    signatures: `signatures:${collection}`,
    histogram: `_cache-histogram:${collection}`,
    counts: `cache-counts:${collection}`,
    hot: `cache-hot:${collection}`,
    entries: `_cache-entries:${collection}`,
    valid: `_cache-valid:${collection}`,
    version: `index:${collection}`,
    revision: `items:${collection}`,
    epoch: `cache:${collection}`,
  };
}

/** Whether a key follows from lookups, and not from the log. */
export function isCacheKey(key: string): boolean {
  return /^_?cache-/.test(key);
}

/** Starts a version or revision while a change is only partly applied. */
export const MOVING = '~';
