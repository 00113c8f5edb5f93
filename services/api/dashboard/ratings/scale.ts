/** A rating is any number, so the scale is inferred from those that there are. */
import type { ResultOf } from '../server/answer.ts';

type Bars = ResultOf<'title'>['histogram'];

const STEPS = 10;

/** The least of 5, 10, 100… that holds them all. */
export function topOfScale(ratings: readonly number[]): number {
  const highest = ratings.reduce((a, b) => Math.max(a, b), 0);
  return highest <= 5 ? 5 : 10 ** Math.ceil(Math.log10(highest));
}

/** The ten ratings that a scale offers, without 0. */
export function stepsUpTo(top: number): number[] {
  return Array.from({ length: STEPS }, (_, i) => ((i + 1) * top) / STEPS);
}

/** A bar for every step, used or not, so that none moves. A rating counts at its nearest step. */
export function barsOf(histogram: Bars, top: number): Bars {
  const step = top / STEPS;
  const counts = new Map(stepsUpTo(top).map((rating) => [rating, 0]));
  for (const { rating, count } of histogram) {
    const nearest = Math.round(rating / step) * step;
    counts.set(nearest, (counts.get(nearest) ?? 0) + count);
  }
  return Array.from(counts, ([rating, count]) => ({ rating, count })).sort(
    (a, b) => a.rating - b.rating,
  );
}
