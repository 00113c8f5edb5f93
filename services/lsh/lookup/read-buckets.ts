/** Reads the buckets of many signatures in two round trips: the table, then the crowded buckets. */
import { CONTROL } from '../../../core/runtime/control/control.ts';
import { readBlobs } from '../../../core/store/paging.ts';
import { crowdPages, crowdPrefix, decodePage, pageOf, sizeOf } from '../bucket-table.ts';
import type { IndexView } from './index-view.ts';

/** Pages are split and merged while readers look, so a read that spans a change is made again. */
const ATTEMPTS = 3;

export interface Contents {
  /** The addresses in each bucket, in the order asked. */
  addresses: number[][];
  truncated: boolean;
}

/**
 * Of each list's crowded buckets, at most `maxPages` pages are read. The first bucket is served
 * first, and then the smallest, since sharing a rare bucket says more than sharing a common one.
 */
export async function readBuckets(
  index: IndexView,
  lists: readonly (readonly number[])[],
  maxPages: number,
  attempts = ATTEMPTS,
): Promise<Contents[]> {
  const { views, keys, pages } = index;
  const asked = pages === 0 ? [] : lists.flat().map((bucket) => pageOf(bucket, pages));
  const table = await readBlobs(views, keys.buckets, asked);
  const plans = lists.map((buckets) => {
    const rows = buckets.map((bucket) => valuesIn(table.get(pageOf(bucket, pages)), bucket));
    return { rows, ...planCrowds(buckets, rows, maxPages) };
  });

  const [crowds, [version]] = await Promise.all([
    readBlobs(
      views,
      keys.buckets,
      plans.flatMap(({ fields }) => fields.flat()),
    ),
    views.fields(CONTROL, [keys.version]),
  ]);
  if (version !== index.version && attempts > 1) {
    return readBuckets(await index.reopen(), lists, maxPages, attempts - 1);
  }
  return plans.map(({ rows, fields, truncated }) => {
    const addresses = rows.map((values, i) => {
      if (!(values[0]! < 0)) return values;
      return decodePage(Buffer.concat(fields[i]!.flatMap((field) => crowds.get(field) ?? [])));
    });
    return { addresses, truncated };
  });
}

function planCrowds(
  buckets: readonly number[],
  rows: number[][],
  room: number,
): { fields: string[][]; truncated: boolean } {
  const sizes = rows.map(sizeOf);
  const [first = 0, ...others] = sizes.keys();
  const fields: string[][] = buckets.map(() => []);
  for (const i of [first, ...others.sort((a, b) => sizes[a]! - sizes[b]!)]) {
    const pages = crowdPages(sizes[i]!);
    for (let n = 0; n < Math.min(pages, room); n++) fields[i]!.push(crowdPrefix(buckets[i]!) + n);
    room -= pages;
  }
  return { fields, truncated: room < 0 };
}

function valuesIn(page: Buffer | undefined, bucket: number): number[] {
  const values: number[] = [];
  for (let at = 0; page && at < page.length; at += 8) {
    if (page.readInt32LE(at) === bucket) values.push(page.readInt32LE(at + 4));
  }
  return values;
}
