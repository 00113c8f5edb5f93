/** The cache follows from lookups, which are in no log. But each entry must be what a miss finds. */
import type { Difference } from '../../../core/store/compare.ts';
import type { Keyspace } from '../../../core/store/store.ts';
import { collectionNames } from '../collections.ts';
import { findCandidates } from '../lookup/candidates.ts';
import { IndexView } from '../lookup/index-view.ts';
import { Signature } from '../signature.ts';
import { encodeEntry } from './entries.ts';

/** `verify` holds the live index still meanwhile, and has compared it with the log's. */
export async function* wrongEntries(live: Keyspace): AsyncGenerator<Difference> {
  for (const collection of collectionNames) {
    const index = await IndexView.open(live, collection);
    const { entries, valid } = index.keys;
    for (const [id, packed] of await live.hash(valid)) {
      const [entry] = await live.blobs(entries, [id]);
      if (!entry) continue;
      const [candidates] = await findCandidates(index, [Signature.unpack(packed)]);
      const right = encodeEntry(candidates!);
      if (right.equals(entry)) continue;
      const [expected, actual] = [`the index's ${right.length} bytes`, `${entry.length} others`];
      yield { key: entries, name: id, expected, actual };
    }
  }
}
