import { bibliographyQueries } from './bibliography/queries/all.ts';
import { keywords, rollup } from './ratings/keyword-queries.ts';
import { averages, title, topTitles } from './ratings/title-queries.ts';
import { talk, talks } from './talks/queries.ts';

export const queries = [
  title,
  averages,
  topTitles,
  rollup,
  keywords,
  talk,
  talks,
  ...bibliographyQueries,
];
