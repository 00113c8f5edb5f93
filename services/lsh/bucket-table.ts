/**
 * All of a collection's buckets, packed into the fields of one hash. A Redis set for each would cost
 * kilobytes an item; here a set's place in a bucket costs eight bytes, or four.
 *
 * Rows of (bucket, address) are spread over pages by linear hashing on the bucket: as the table
 * grows one page at a time is split, so no change ever rewrites it all. A crowded bucket would
 * swell its page, so it leaves one row there, (bucket, -size), and spreads its addresses over pages
 * of its own in the same way. The bytes depend on the sets alone, not on the order they came in.
 *
 *     sets        how many sets there are, which gives the number of pages
 *     N           a page of the table: sorted pairs of 32-bit integers
 *     BUCKET:N    a page of a crowded bucket: sorted addresses
 */

export const SET_COUNT = 'sets';

const ROWS_PER_PAGE = 64;
const CROWDED_ABOVE = 64;
const ADDRESSES_PER_PAGE = 128;

export function tablePages(sets: number, bands: number): number {
  return Math.ceil((sets * (bands + 1)) / ROWS_PER_PAGE);
}

/** None for a bucket that is small enough to stay in the table. */
export function crowdPages(size: number): number {
  return size > CROWDED_ABOVE ? Math.ceil(size / ADDRESSES_PER_PAGE) : 0;
}

export function crowdPrefix(bucket: number): string {
  return `${bucket}:`;
}

/** By the key's low bits: one bit fewer if that page has not been split off yet. */
export function pageOf(key: number, pages: number): number {
  const span = 1 << (32 - Math.clz32(pages - 1));
  const page = key & (span - 1);
  return page < pages ? page : page - span / 2;
}

/** A bucket's size, from the values of its rows in the table. */
export function sizeOf(values: readonly number[]): number {
  return values[0]! < 0 ? -values[0]! : values.length;
}

export function decodePage(bytes: Buffer | undefined): number[] {
  const numbers: number[] = [];
  for (let at = 0; bytes && at < bytes.length; at += 4) numbers.push(bytes.readInt32LE(at));
  return numbers;
}

export function encodePage(numbers: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * numbers.length);
  for (let i = 0; i < numbers.length; i++) bytes.writeInt32LE(numbers[i]!, 4 * i);
  return bytes;
}
