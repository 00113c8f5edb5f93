import type { Query } from '../../../../core/queries/query.ts';
import { affiliated } from './affiliated.ts';
import * as articles from './article-queries.ts';
import * as authors from './author-queries.ts';
import * as subjects from './subject-queries.ts';
import * as venues from './venue-queries.ts';

export const bibliographyQueries: readonly Query[] = [
  ...[articles, authors, venues, subjects].flatMap((module) => Object.values<Query>(module)),
  affiliated,
];
