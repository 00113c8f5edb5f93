/** An author's figures, now or as they stood at a year's end. What has no year counts only now. */
import { sum } from '../../../core/sum.ts';
import { hIndex, type Work } from '../../aggregate/index.ts';

export interface Standing {
  articles: number;
  citations: number;
  hIndex: number;
}

export function standingOf(works: readonly Work[], year?: number): Standing {
  const counts = publishedBy(works, year).map((work) => citationsBy(work, year));
  return { articles: counts.length, citations: sum(counts), hIndex: hIndex(counts) };
}

export function publishedBy(works: readonly Work[], year?: number): readonly Work[] {
  return year === undefined ? works : works.filter((w) => w.year !== null && w.year <= year);
}

export function citationsBy({ citations }: Work, year?: number): number {
  if (year === undefined) return citations.total;
  let total = 0;
  for (const [when, count] of citations.byYear) if (when <= year) total += count;
  return total;
}
