/**
 * The articles of each organisation that an author gave, and the organisations by their words. Many
 * articles share one, so its words are indexed once. Its name may be any length, so its id is a digest.
 */
import { hash } from 'node:crypto';
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { WordIndex } from '../search/word-index.ts';
import { articles } from '../tables.ts';

const ID_LENGTH = 14;

const orgsByArticle = articles.map(({ authors }) =>
  [...new Set(authors.map(({ org }) => org))]
    .filter((org) => org !== null)
    .map((org) => [hash('sha256', org, 'base64url').slice(0, ID_LENGTH), org] as const),
);

export const affiliations = defineView({
  from: orgsByArticle,
  contribute(orgs, to, article) {
    for (const [org] of orgs) to.field(keys.articlesFrom(org), article, '');
  },
});

export const orgIndex = new WordIndex(
  'org',
  orgsByArticle.group('orgs', (orgs) => orgs).map(([org]) => org?.value),
);
