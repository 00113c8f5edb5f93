/**
 * A cache entry holds a hot signature's candidate sets. Items, names and similarities are resolved
 * for each lookup, so only a set that comes or goes can outdate it. Whoever next misses a hot
 * signature puts its entry back, guarded by the version of the index that it was read from.
 */
import { MOVING } from '../keys.ts';
import type { Candidates } from '../lookup/candidates.ts';
import type { IndexView } from '../lookup/index-view.ts';
import type { Signature } from '../signature.ts';

/** A larger entry would hold up the store for longer than it saves. */
const MAX_ENTRY_BYTES = 4 * 1024 * 1024;
const HEADER_BYTES = 5;

/** Needs no snapshot: an entry read after its mark of validity is the same one, or a newer one. */
export async function readEntries(
  { views, keys }: IndexView,
  signatures: readonly Signature[],
): Promise<{ hits: Map<string, Candidates>; hot: Set<string> }> {
  const ids = signatures.map(({ id }) => id);
  const [hot, valid, entries] = await Promise.all([
    views.blobs(keys.hot, ids),
    views.blobs(keys.valid, ids),
    views.blobs(keys.entries, ids),
  ]);
  const hits = new Map<string, Candidates>();
  entries.forEach((entry, i) => entry && valid[i] && hits.set(ids[i]!, decodeEntry(entry)));
  return { hits, hot: new Set(ids.filter((_, i) => hot[i])) };
}

/** Stops if the index or the hot set has changed since `index` was opened. */
export async function fillEntries(
  index: IndexView,
  signatures: readonly Signature[],
  candidates: readonly Candidates[],
): Promise<void> {
  const { keys, version, epoch } = index;
  if (version?.startsWith(MOVING)) return;
  for (const [i, signature] of signatures.entries()) {
    if (candidates[i]!.sets.length > MAX_ENTRY_BYTES) continue;
    const names = [signature.id];
    const filled = await index.commit(
      [
        { op: 'setFields', key: keys.entries, names, values: [encodeEntry(candidates[i]!)] },
        { op: 'setFields', key: keys.valid, names, values: [signature.pack()] },
      ],
      { [keys.version]: version, [keys.epoch]: epoch },
    );
    if (!filled) return;
  }
}

export function encodeEntry({ sets, own, truncated }: Candidates): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt8(Number(truncated), header.writeUInt32LE(own));
  return Buffer.concat([header, sets]);
}

function decodeEntry(entry: Buffer): Candidates {
  return {
    own: entry.readUInt32LE(),
    truncated: entry[4] === 1,
    sets: entry.subarray(HEADER_BYTES),
  };
}
