/** What a title and its ratings put into the store. */
import type { Rule } from '../../../core/store/contributions.ts';

/** Ratings are held in thousandths, so that their sums are exact. */
export const THOUSANDTHS_PER_POINT = 1000;
/** A keyword adds up its titles' averages in billionths, for the same reason. */
export const AVERAGE_SCALE = 1e9;

export const keys = {
  title: (id: string) => `title:${id}`,
  titles: 'titles',
  byAverage: 'titles-by-average',
  byCount: 'titles-by-count',
  keyword: (keyword: string) => `keyword:${keyword}`,
  titlesWith: (keyword: string) => `keyword-titles:${keyword}`,
  keywords: 'keywords',
};

/** A title's hash has a field for each rating that it was given: `rated:4.5` is how often. */
export const HISTOGRAM_FIELD = 'rated:';

export interface Listing {
  id: string;
  name: string | null;
  keywords: readonly string[];
}

export interface Standing {
  id: string;
  keywords: readonly string[];
  count: number;
  average: number;
}

export interface Bar {
  id: string;
  rating: number;
  count: number;
}

export function fixedPoint(average: number): number {
  return Math.round(average * AVERAGE_SCALE);
}

/** What does not move with the ratings. */
export const listing: Rule<Listing> = ({ id, name, keywords }, to) => {
  to.fields(keys.title(id), { name, keywords: JSON.stringify(keywords) });
  to.score(keys.titles, id, 0);
  for (const keyword of keywords) {
    to.member(keys.titlesWith(keyword), id);
    to.count(keys.keyword(keyword), 'titles');
    to.tally(keys.keywords, keyword);
  }
};

/** A title's average, and its share in the mean of each keyword's rated titles. */
export const standing: Rule<Standing> = ({ id, keywords, count, average }, to) => {
  to.fields(keys.title(id), { count, average });
  to.score(keys.byAverage, id, average);
  to.score(keys.byCount, id, count);
  if (count === 0) return;
  for (const keyword of keywords) {
    const rollup = keys.keyword(keyword);
    to.count(rollup, 'rated');
    to.count(rollup, 'sum', fixedPoint(average));
    to.mean(rollup, 'average', { sum: 'sum', count: 'rated', scale: AVERAGE_SCALE });
  }
};

/** One bar of a title's histogram. */
export const bar: Rule<Bar> = ({ id, rating, count }, to) => {
  to.field(keys.title(id), HISTOGRAM_FIELD + rating, count);
};
