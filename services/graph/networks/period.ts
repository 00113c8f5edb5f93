/** The years that a question covers. An end that it leaves open is taken from the articles. */
import * as z from 'zod';
import { UsageError } from '../../../core/errors.ts';
import type { Work } from '../../aggregate/index.ts';

const MAX_YEARS = 200;
const YEAR = 'expected a year';
const year = z.coerce.number<number>(YEAR).int(YEAR).min(-9999, YEAR).max(9999, YEAR).optional();

export const period = {
  from: year.describe('the first year to give figures for'),
  to: year.describe('the last year that counts'),
};

export interface Period {
  from?: number;
  to?: number;
}

export function checkPeriod({ from, to }: Period): void {
  if (from === undefined || to === undefined) return;
  if (from > to) throw new UsageError(`from (${from}) must not be later than to (${to})`);
  if (to - from >= MAX_YEARS) throw new UsageError(`ask for at most ${MAX_YEARS} years at a time`);
}

/** By default from the first article to the last article or citation. Throws if that is too long. */
export function yearsOf({ from, to }: Period, works: Iterable<Work>): number[] {
  let [earliest, latest] = [Infinity, -Infinity];
  for (const { year, citations } of works) {
    if (year === null) continue;
    earliest = Math.min(earliest, year);
    latest = Math.max(latest, year, ...citations.byYear.keys());
  }
  const last = to ?? Math.max(latest, from ?? -Infinity);
  if (last === -Infinity) return [];
  const first = from ?? Math.min(earliest, last);
  if (last - first >= MAX_YEARS) {
    throw new UsageError(
      `the years would run from ${first} to ${last}; ask for at most ${MAX_YEARS} with from and to`,
    );
  }
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
