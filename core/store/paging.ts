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
export async function readFields(
  reader: Reader,
  key: string,
  names: readonly string[],
): Promise<(string | null)[]> {
  const pages = Array.from({ length: Math.ceil(names.length / FIELDS_PER_READ) }, (_, page) =>
    reader.fields(key, names.slice(page * FIELDS_PER_READ, (page + 1) * FIELDS_PER_READ)),
  );
  return (await Promise.all(pages)).flat();
}
