import type { Gauge } from '../../core/service.ts';
import type { Store } from '../../core/store/store.ts';
import { collectionNames } from './collections.ts';
import { keysOf, PROCESSOR } from './keys.ts';

const COUNTS = ['hits', 'misses'];

/** Clearing a cache sets its counts back to zero, which Prometheus takes as a restart. */
export async function cacheGauges(store: Store): Promise<Gauge[]> {
  const views = store.keyspace(PROCESSOR);
  const counts = await Promise.all(
    collectionNames.map((collection) => views.scores(keysOf(collection).counts, COUNTS)),
  );
  return COUNTS.map((count, which) => ({
    name: `cache_${count}_total`,
    help: `Similarity lookups that were ${count} of the hot-signature cache.`,
    samples: collectionNames.map((collection, i) => {
      return { labels: { collection }, value: counts[i]![which] ?? 0 };
    }),
  }));
}
