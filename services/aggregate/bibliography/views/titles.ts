/** Articles by the words of their titles. */
import { WordIndex } from '../search/word-index.ts';
import { articles } from '../tables.ts';

export const titleIndex = new WordIndex(
  'title',
  articles.map(({ title }) => title ?? undefined),
);
