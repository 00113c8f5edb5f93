import { titles } from '../../../schemas/ratings.ts';
import { isBlank, isId, isWords, type Layout } from '../table/layout.ts';
import { isTime } from '../table/times.ts';

const THINGS = ['movie', 'item', 'book', 'film', 'product', 'anime', 'show', 'game', 'song'];

/** What tables call a title's id. */
const TITLE_IDS: readonly string[] = [
  'titleid',
  ...THINGS.map((thing) => `${thing}id`),
  'tconst',
  'isbn',
  'asin',
];

/** What tables that refer to a title call it. */
export const TITLE_REFERENCES: readonly string[] = [...TITLE_IDS, ...THINGS, 'title'];

/** MovieLens's way to write an empty list. */
const NO_GENRES = '(no genres listed)';

/** Without a digit in it, the first word of any sentence would pass for an id. */
const isCode = (cell: string): boolean => isId(cell) && /\d/.test(cell);
const isKeywords = (cell: string): boolean => isBlank(cell) || (isWords(cell) && !isTime(cell));

export const titlesLayout: Layout = {
  kind: titles,
  fileName: /title|movie|film|book|item|product/,
  columns: {
    id: { names: [...TITLE_IDS, 'id'], required: true },
    name: {
      names: ['title', 'name', 'primarytitle', ...THINGS.flatMap((t) => [`${t}title`, `${t}name`])],
      required: true,
    },
    keywords: {
      names: ['keywords', 'genres', 'genre', 'tags', 'categories', 'category'],
      list: true,
      reader: () => (cell) => cell.split('|').filter((keyword) => keyword.trim() !== NO_GENRES),
    },
    deleted: { names: ['deleted'] },
  },
  shapes: [
    {
      columns: [
        ['id', isCode],
        ['name', isWords],
        ['keywords', isKeywords],
      ],
    },
    {
      columns: [
        ['id', isCode],
        ['name', isWords],
      ],
      vague: true,
    },
  ],
};
