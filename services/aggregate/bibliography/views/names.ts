/** Authors by the words of their names. */
import { WordIndex } from '../search/word-index.ts';
import { authors } from '../tables.ts';

export const nameIndex = new WordIndex(
  'name',
  authors.map(({ name }) => name ?? undefined),
);
