/** Any number of fields in one round trip, in commands small enough not to stall the store. */
import { PAGE } from '../../core/store/paging.ts';
import type { Reader } from '../../core/store/store.ts';

/** The fields that exist, each read once. The reads have started by the time this returns. */
export async function readBlobs<Name extends string | number>(
  stored: Reader,
  key: string,
  names: Iterable<Name>,
): Promise<Map<Name, Buffer>> {
  const distinct = [...new Set(names)];
  const found = new Map<Name, Buffer>();
  const reads = Array.from({ length: Math.ceil(distinct.length / PAGE) }, async (_, n) => {
    const page = distinct.slice(n * PAGE, (n + 1) * PAGE);
    const blobs = await stored.blobs(key, page.map(String));
    blobs.forEach((blob, i) => blob && found.set(page[i]!, blob));
  });
  await Promise.all(reads);
  return found;
}

export async function readJson<Value>(
  stored: Reader,
  key: string,
  names: Iterable<string>,
): Promise<Map<string, Value>> {
  const found = [...(await readBlobs(stored, key, names))];
  return new Map(found.map(([name, json]) => [name, JSON.parse(json.toString()) as Value]));
}
