import { affiliated } from './affiliated.ts';
import * as articles from './article-queries.ts';
import * as authors from './author-queries.ts';
import * as subjects from './subject-queries.ts';
import * as venues from './venue-queries.ts';

export const bibliographyQueries = [
  ...Object.values(articles),
  ...Object.values(authors),
  ...Object.values(venues),
  ...Object.values(subjects),
  affiliated,
];
