/**
 * How the index's owner keeps the cache true. Any process may add an entry until the moment that a
 * change starts, which is after the owner worked that change out. So the owner does not name the
 * entries that go. Its first write voids them all, and its last vouches again for those that it saw
 * and left untouched. In a single commit nobody sees the gap; across several, every lookup misses.
 */
import type { Reader, Write } from '../../../core/store/store.ts';
import type { Keys } from '../keys.ts';
import { Signature } from '../signature.ts';

export async function invalidation(
  stored: Reader,
  keys: Keys,
  isTouched: (bucket: number) => boolean,
): Promise<{ open: Write[]; close: Write[] }> {
  const kept = await stored.hash(keys.valid);
  const dropped = [...kept.keys()].filter((id) =>
    Signature.unpack(kept.get(id)!).buckets.some(isTouched),
  );
  for (const id of dropped) kept.delete(id);

  const open: Write[] = [{ op: 'removeKey', key: keys.valid }];
  if (dropped.length > 0) open.push({ op: 'removeFields', key: keys.entries, names: dropped });
  const [names, values] = [[...kept.keys()], [...kept.values()]];
  const close: Write[] = kept.size > 0 ? [{ op: 'setFields', key: keys.valid, names, values }] : [];
  return { open, close };
}
