/**
 * Generated ratings with the skew of a large film site. The most rated of 60,000 titles has one
 * rating in 400, the top thousand have seven in ten, and the tail has one or none each. Rows come in
 * no order of user, title or time, and a few in a hundred rate a title again.
 */
import { open } from 'node:fs/promises';
import { Random } from '../../cli/demo/random.ts';

export const TITLES = 60_000;
const HEAD = 400;
const RATINGS_PER_USER = 50;
const GENRES = Array.from({ length: 19 }, (_, n) => `genre ${n + 1}`);
const ROWS_PER_WRITE = 50_000;

export interface GeneratedRating {
  user: string;
  title: string;
  rating: number;
  /** In milliseconds, and always a whole second. */
  timestamp: number;
}

/** Draws ratings without end, from as many users as a data set of this size has. */
export function ratingsOf(size: number): () => GeneratedRating {
  const random = new Random(size);
  const users = Math.ceil(size / RATINGS_PER_USER);
  return () => {
    // The chance of the nth title is in proportion to 1 / (n + HEAD)².
    const title = Math.floor(HEAD / (1 - (random.next() * TITLES) / (TITLES + HEAD)) - HEAD);
    const rating = Math.min(10, Math.max(1, Math.round(6 + (title % 3) + 2 * random.bell()))) / 2;
    const user = random.skewed(users, users / 50);
    const timestamp = 1000 * (820_000_000 + random.below(9e8));
    return { user: String(user + 1), title: String(title + 1), rating, timestamp };
  };
}

export async function writeRatings(path: string, rows: number): Promise<void> {
  const next = ratingsOf(rows);
  await writeTable(path, 'userId,movieId,rating,timestamp', rows, () => {
    const { user, title, rating, timestamp } = next();
    return `${user},${title},${rating.toFixed(1)},${timestamp / 1000}`;
  });
}

export async function writeTitles(path: string): Promise<void> {
  const random = new Random(1);
  await writeTable(path, 'movieId,title,genres', TITLES, (n) => {
    const genres = random.some(GENRES, 1 + random.below(3)).join('|');
    return `${n + 1},Generated title ${n + 1} (${1930 + random.below(95)}),${genres}`;
  });
}

async function writeTable(
  path: string,
  header: string,
  rows: number,
  row: (n: number) => string,
): Promise<void> {
  const file = await open(path, 'w');
  await file.write(`${header}\n`);
  for (let start = 0; start < rows; start += ROWS_PER_WRITE) {
    const length = Math.min(ROWS_PER_WRITE, rows - start);
    await file.write(Array.from({ length }, (_, i) => `${row(start + i)}\n`).join(''));
  }
  await file.close();
}
