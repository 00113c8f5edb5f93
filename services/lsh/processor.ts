/** One owner keeps the index of every collection. */
import type { Processor } from '../../core/runtime/processor.ts';
import { wrongEntries } from './cache/audit.ts';
import { buildBusyCaches } from './cache/upkeep.ts';
import { collectionNames, collections } from './collections.ts';
import { Indexer } from './indexing/indexer.ts';
import { isCacheKey, PROCESSOR } from './keys.ts';
import { bandingsFrom } from './settings.ts';

const BUILD_EVERY_MS = 30_000;

function configure(section: Record<string, unknown>): Processor {
  const settings = bandingsFrom(section);
  return {
    name: PROCESSOR,
    version: 1,
    settings,
    inputs: Object.values(collections).flatMap(({ items, tags }) => (tags ? [items, tags] : items)),
    partitioned: false,
    thread: 'lsh',
    configure,

    async open(stored) {
      const indexers = collectionNames.map((name) => new Indexer(name, settings[name], stored));
      return {
        accept: (kind, event) => indexers.forEach((indexer) => indexer.accept(kind, event)),
        get full() {
          return indexers.some(({ full }) => full);
        },
        flush: async () => (await Promise.all(indexers.map((indexer) => indexer.flush()))).flat(),
      };
    },
    upkeep: { everyMs: BUILD_EVERY_MS, run: buildBusyCaches },
    audit: { covers: isCacheKey, differences: (_, live) => wrongEntries(live) },
  };
}

export const lshProcessor: Processor = configure({});
