/** Long reads in pieces, so that none of them stalls the store. */
import { compareScored } from './order.ts';
import type { Range, Reader, Scored } from './store.ts';

export const PAGE = 1000;
/** A field can hold a long document, so fewer of them make a page. */
const FIELDS_PER_READ = 250;

/** As `Reader.top`. Members that move between pages come once, or not at all. */
export async function topPaged(reader: Reader, key: string, range: Range = {}): Promise<Scored[]> {
  const { offset = 0, limit = Infinity, above } = range;
  const rows = new Map<string, Scored>();
  for (let read = 0; read < limit; read += PAGE) {
    const page = await reader.top(key, {
      offset: offset + read,
      limit: Math.min(PAGE, limit - read),
      above,
    });
    for (const row of page) rows.set(row.member, row);
    if (page.length < PAGE) break;
  }
  return [...rows.values()];
}

/** As `topPaged`, over the union of sorted sets. A member of several has its highest score. */
export async function topOfAll(
  reader: Reader,
  keys: readonly string[],
  range: Range,
): Promise<Scored[]> {
  const { offset = 0, limit = Infinity, above } = range;
  const heads = await readEach(keys, (key) =>
    topPaged(reader, key, { limit: offset + limit, above }),
  );
  const best = new Map<string, Scored>();
  for (const row of heads.flat().sort(compareScored)) {
    if (!best.has(row.member)) best.set(row.member, row);
  }
  return [...best.values()].slice(offset, offset + limit);
}

/** Reads something for each item, a page of items at a time. */
export async function inPages<T, R>(
  items: readonly T[],
  read: (page: T[]) => Promise<R[]>,
): Promise<R[]> {
  const results: R[] = [];
  for (let i = 0; i < items.length; i += PAGE)
    results.push(...(await read(items.slice(i, i + PAGE))));
  return results;
}

/** As `inPages`, with a read of its own for each item. A page shares one round trip. */
export function readEach<T, R>(items: readonly T[], read: (item: T) => Promise<R>): Promise<R[]> {
  return inPages(items, (page) => Promise.all(page.map(read)));
}

/** Any number of a hash's fields, in short reads that share a round trip. */
export function readFields(
  reader: Reader,
  key: string,
  names: readonly string[],
): Promise<(string | null)[]> {
  return inOneTrip(names, FIELDS_PER_READ, (page) => reader.fields(key, page));
}

/** As `readFields`, for short values: those that exist, as bytes, each read once. */
export async function readBlobs<Name extends string | number>(
  reader: Reader,
  key: string,
  names: Iterable<Name>,
): Promise<Map<Name, Buffer>> {
  const distinct = [...new Set(names)];
  const blobs = await inOneTrip(distinct, PAGE, (page) => reader.blobs(key, page.map(String)));
  const found = new Map<Name, Buffer>();
  blobs.forEach((blob, i) => blob && found.set(distinct[i]!, blob));
  return found;
}

export async function readJson<Value>(
  reader: Reader,
  key: string,
  names: Iterable<string>,
): Promise<Map<string, Value>> {
  const found = [...(await readBlobs(reader, key, names))];
  return new Map(found.map(([name, json]) => [name, JSON.parse(json.toString()) as Value]));
}

/** Every read has started by the time this returns, so the reader may be a snapshot. */
async function inOneTrip<T, R>(
  items: readonly T[],
  size: number,
  read: (page: T[]) => Promise<R[]>,
): Promise<R[]> {
  const reads = Array.from({ length: Math.ceil(items.length / size) }, (_, n) =>
    read(items.slice(n * size, (n + 1) * size)),
  );
  return ([] as R[]).concat(...(await Promise.all(reads)));
}
