import { id, page, pageOf, rangeOf } from '../../../../core/queries/parameters.ts';
import { defineQuery } from '../../../../core/queries/query.ts';
import { compareText } from '../../../../core/store/order.ts';
import { topOfAll } from '../../../../core/store/paging.ts';
import { keys, UNDATED } from '../keys.ts';
import { search } from '../search/search.ts';
import { articles, authored, placed } from '../tables.ts';
import { titleIndex } from '../views/titles.ts';
import { citationsOf } from '../works.ts';
import { after, counted, countedRange, pattern } from './parameters.ts';
import {
  listArticles,
  membersOf,
  nameAuthors,
  namesIn,
  requireRow,
  rowsOf,
  scoredRows,
  yearsAfter,
} from './rows.ts';

export const article = defineQuery({
  name: 'article',
  description: "an article's fields, and how many known articles cite it",
  processor: 'bibliography',
  parameters: { id: id.describe("the article's id") },
  arguments: ['id'],
  async run({ id }, views) {
    const { deleted: _, ...row } = await requireRow(views, articles, 'article', id);
    const [names, [place], citations] = await Promise.all([
      namesIn(views, [row]),
      placed.read(views, [id]),
      citationsOf(views, id),
    ]);
    const authors = row.authors
      .filter(({ id }) => names.has(id))
      .map(({ id, name, org }) => ({ id, name: name ?? names.get(id) ?? null, org }));
    return { ...row, authors, venueType: place?.type ?? null, citations: citations.total };
  },
});

export const authorsOf = defineQuery({
  name: 'authors-of',
  description: "an article's authors, in the order that it gives them",
  processor: 'bibliography',
  parameters: { article: id.describe("the article's id"), ...page },
  arguments: ['article'],
  columns: ['id', 'name'],
  async run({ article, ...page }, views) {
    const { authors } = await requireRow(views, articles, 'article', article);
    return pageOf(
      await nameAuthors(
        views,
        authors.map(({ id }) => id),
      ),
      page,
    );
  },
});

export const findArticles = defineQuery({
  name: 'find-articles',
  description: 'the articles whose title matches a pattern',
  processor: 'bibliography',
  parameters: { pattern, ...page },
  arguments: ['pattern'],
  columns: ['id', 'title', 'year'],
  examples: ['"rip current"', '"a survey of%graphs"'],
  async run({ pattern, ...page }, views) {
    return listArticles(views, await search(views, titleIndex, pattern, rangeOf(page)));
  },
});

export const internationalArticles = defineQuery({
  name: 'international-articles',
  description: 'articles by how many nationalities their authors have',
  processor: 'bibliography',
  parameters: { after, ...counted },
  columns: ['id', 'title', 'count', 'nationalities'],
  examples: ['--after 2000 --more-than 4'],
  async run({ after, ...counted }, views) {
    const years = [
      ...(await yearsAfter(views, after)),
      ...(after === undefined ? ([UNDATED] as const) : []),
    ];
    const top = await topOfAll(views, years.map(keys.international), countedRange(counted));
    return scoredRows(views, authored, top, ({ title, nationalities }, count, id) => ({
      id,
      title,
      count,
      nationalities: nationalities.toSorted(compareText),
    }));
  },
});

export const pangramArticles = defineQuery({
  name: 'pangram-articles',
  description: "the articles whose authors' names together hold every letter from a to z",
  processor: 'bibliography',
  parameters: page,
  columns: ['id', 'title', 'authors'],
  async run(page, views) {
    const ids = await membersOf(views, keys.pangrams, rangeOf(page));
    const found = await rowsOf(views, articles, ids, ({ id, title, authors }) => ({
      id,
      title,
      authors,
    }));
    const names = await namesIn(views, found);
    return found.map(({ authors, ...row }) => ({
      ...row,
      authors: authors.flatMap(({ id }) => names.get(id) ?? []).sort(compareText),
    }));
  },
});
