/** The keyword sets that share a bucket with a signature. This is the work that a cache hit skips. */
import { readBlobs } from '../../../core/store/paging.ts';
import type { Signature } from '../signature.ts';
import type { IndexView } from './index-view.ts';
import { Memo } from './memo.ts';
import { readBuckets } from './read-buckets.ts';

/** A keyword that nearly every item has makes huge buckets. These two bound the work of a lookup. */
const MAX_CROWD_PAGES = 128;
const MAX_CANDIDATES = 3000;

const NOTHING = Buffer.alloc(0);
/** By address. Reading a thousand candidates' keywords is most of the cost of a miss. */
const keywordSets = new Memo<number, Buffer>(32 * 1024 * 1024);

export interface Candidates {
  /** Keyword sets, strung together. */
  sets: Buffer;
  /** How many of those bytes, from the start, came from the signature's own bucket. */
  own: number;
  /** Whether some were left out. */
  truncated: boolean;
}

export async function findCandidates(
  index: IndexView,
  signatures: readonly Signature[],
): Promise<Candidates[]> {
  if (signatures.length === 0) return [];
  const lists = signatures.map(({ buckets }) => buckets);
  const chosen = (await readBuckets(index, lists, MAX_CROWD_PAGES)).map((contents) => {
    const addresses = likeliestFirst(contents.addresses);
    return {
      addresses: addresses.slice(0, MAX_CANDIDATES),
      own: new Set(contents.addresses[0]).size,
      truncated: contents.truncated || addresses.length > MAX_CANDIDATES,
    };
  });

  const stored = keywordSets.at(index.views, index.collection, [index.version]);
  const wanted = chosen.flatMap(({ addresses }) => addresses.filter((at) => !stored.get(at)));
  for (const [address, bytes] of await readBlobs(index.views, index.keys.sets, wanted)) {
    // A copy, since a piece of a reply would keep all of it in memory.
    stored.set(address, Buffer.from(bytes), bytes.length);
  }
  return chosen.map(({ addresses, own, truncated }) => {
    const sets = addresses.map((address) => stored.get(address) ?? NOTHING);
    const ownBytes = sets.slice(0, own).reduce((sum, { length }) => sum + length, 0);
    return { sets: Buffer.concat(sets), own: ownBytes, truncated };
  });
}

/** Those in the first bucket lead. If there are too many, the rest go by how many they are in. */
function likeliestFirst(buckets: number[][]): number[] {
  const shared = new Map<number, number>();
  buckets.forEach((addresses, i) => {
    const weight = i === 0 ? Infinity : 1;
    for (const address of addresses) shared.set(address, (shared.get(address) ?? 0) + weight);
  });
  if (shared.size <= MAX_CANDIDATES) return [...shared.keys()];
  return [...shared].sort(([, a], [, b]) => (a === b ? 0 : b - a)).map(([address]) => address);
}
