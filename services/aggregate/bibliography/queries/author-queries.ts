import { id, keyword, page, rangeOf } from '../../../../core/queries/parameters.ts';
import { defineQuery } from '../../../../core/queries/query.ts';
import { compareText } from '../../../../core/store/order.ts';
import { topOfAll, topPaged } from '../../../../core/store/paging.ts';
import { combine } from '../../../../core/views/table.ts';
import { keys } from '../keys.ts';
import { exactly } from '../search/pattern.ts';
import { search } from '../search/search.ts';
import { authored, authors, profiles } from '../tables.ts';
import { journalsByAuthor } from '../views/journal-authors.ts';
import { nameIndex } from '../views/names.ts';
import { titleIndex } from '../views/titles.ts';
import { hIndex, readWorks } from '../works.ts';
import { counted, countedRange, pattern, title } from './parameters.ts';
import { listArticles, membersOf, nameAuthors, requireRow, rowsOf, scoredRows } from './rows.ts';
import { whichAuthor } from './which-author.ts';

export const author = defineQuery({
  name: 'author',
  description:
    "an author's profile, with counts of articles, co-authors and citations, and the h-index",
  processor: 'bibliography',
  parameters: { id: id.describe("the author's id or name") },
  arguments: ['id'],
  async run(given, views) {
    const id = await whichAuthor(views, given.id);
    const [person, [profile], ids] = await Promise.all([
      requireRow(views, authors, 'author', id),
      profiles.read(views, [id]),
      membersOf(views, keys.articlesOf(id)),
    ]);
    const works = await readWorks(views, ids);
    const coauthors = new Set(works.flatMap(({ team }) => team));
    coauthors.delete(id);
    const cited = works.map(({ citations }) => citations.total);
    const reported = works.map(({ reportedCitations }) => reportedCitations ?? 0);
    return {
      ...person,
      bio: profile?.bio ?? null,
      email: profile?.email ?? null,
      orcid: profile?.orcid ?? null,
      born: profile?.born ?? null,
      sourceArticles: profile?.sourceArticles ?? null,
      sourceCitations: profile?.sourceCitations ?? null,
      articles: works.length,
      coauthors: coauthors.size,
      citations: cited.reduce((sum, count) => sum + count, 0),
      hIndex: hIndex(cited),
      reportedCitations: reported.reduce((sum, count) => sum + count, 0),
      reportedHIndex: hIndex(reported),
    };
  },
});

export const articlesOf = defineQuery({
  name: 'articles-of',
  description: "an author's articles",
  processor: 'bibliography',
  parameters: { author: id.describe("the author's id or name"), ...page },
  arguments: ['author'],
  columns: ['id', 'title', 'year'],
  async run({ author, ...page }, views) {
    const id = await whichAuthor(views, author);
    return listArticles(views, await membersOf(views, keys.articlesOf(id), rangeOf(page)));
  },
});

export const findAuthors = defineQuery({
  name: 'find-authors',
  description: 'the authors whose name matches a pattern',
  processor: 'bibliography',
  parameters: { pattern, ...page },
  arguments: ['pattern'],
  columns: ['id', 'name'],
  examples: ['liu', '"yang l%"'],
  async run({ pattern, ...page }, views) {
    return nameAuthors(views, await search(views, nameIndex, pattern, rangeOf(page)));
  },
});

export const authorsInField = defineQuery({
  name: 'authors-in-field',
  description: 'the authors in a field of study, those with most articles in it first',
  processor: 'bibliography',
  parameters: { field: keyword.describe('the field of study'), ...page },
  arguments: ['field'],
  columns: ['id', 'name', 'articles'],
  examples: ['geology'],
  async run({ field, ...page }, views) {
    const top = await topPaged(views, keys.authorsIn(field), rangeOf(page));
    return scoredRows(views, authors, top, ({ id, name }, articles) => ({ id, name, articles }));
  },
});

export const compatriots = defineQuery({
  name: 'compatriots',
  description: 'everyone who shares a nationality with an author of the articles with this title',
  processor: 'bibliography',
  parameters: { title, ...page },
  arguments: ['title'],
  columns: ['id', 'name', 'nationality'],
  async run({ title, ...page }, views) {
    const ids = await search(views, titleIndex, exactly(title));
    const nationalities = await rowsOf(views, authored, ids, (row) => row.nationalities);
    const nations = [...new Set(nationalities.flat())].map(keys.nationals);
    return scoredRows(views, authors, await topOfAll(views, nations, rangeOf(page)), (row) => row);
  },
});

export const journalAuthors = defineQuery({
  name: 'journal-authors',
  description: 'authors by how many different journals they have published in',
  processor: 'bibliography',
  parameters: counted,
  columns: ['id', 'name', 'count', 'venues'],
  examples: ['--more-than 10'],
  async run(counted, views) {
    const top = await topPaged(views, keys.journalAuthors, countedRange(counted));
    const rows = combine({ author: authors, journals: journalsByAuthor });
    return scoredRows(views, rows, top, ({ author, journals = [] }, count, id) => ({
      id,
      name: author?.name ?? null,
      count,
      venues: journals.map(({ value }) => value).sort(compareText),
    }));
  },
});
