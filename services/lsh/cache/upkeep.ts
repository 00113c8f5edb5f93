import type { Keyspace } from '../../../core/store/store.ts';
import { collectionNames } from '../collections.ts';
import { HotCache, NoIndex } from './hot-cache.ts';

/** With fewer, one per cent of them says little about what is popular. */
export const MIN_LOOKUPS = 1000;

/** Builds each cache that has seen enough lookups since its last build. */
export async function buildBusyCaches(views: Keyspace): Promise<void> {
  for (const collection of collectionNames) {
    const cache = new HotCache(views, collection);
    if ((await cache.stats()).lookups < MIN_LOOKUPS) continue;
    // A rebuild has begun, and the owner is about to learn of it.
    await cache.build().catch((error) => error instanceof NoIndex || Promise.reject(error));
  }
}
