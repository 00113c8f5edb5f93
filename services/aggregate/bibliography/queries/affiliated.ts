import { page, pageOf } from '../../../../core/queries/parameters.ts';
import { defineQuery } from '../../../../core/queries/query.ts';
import { compareText } from '../../../../core/store/order.ts';
import { readEach } from '../../../../core/store/paging.ts';
import { scanHash } from '../../../../core/store/scan.ts';
import { keys } from '../keys.ts';
import { search } from '../search/search.ts';
import { articles } from '../tables.ts';
import { orgIndex } from '../views/affiliations.ts';
import { pattern } from './parameters.ts';
import { compareNames, namesIn, rowsOf } from './rows.ts';

export const affiliated = defineQuery({
  name: 'affiliated',
  description:
    'each article and author whose affiliation on it matches a pattern, by title and name',
  processor: 'bibliography',
  parameters: { pattern, ...page },
  arguments: ['pattern'],
  columns: ['id', 'title', 'author', 'name', 'org'],
  examples: ['"university of waikato"'],
  async run({ pattern, ...page }, views) {
    const orgs = await search(views, orgIndex, pattern);
    const lists = await readEach(orgs, (org) => scanHash(views, keys.articlesFrom(org)));
    const ids = new Set(lists.flatMap((list) => [...list.keys()]));
    const found = await rowsOf(views, articles, [...ids], ({ id, title, authors }) => ({
      id,
      title,
      authors: authors.filter(({ org }) => org !== null && pattern.matches(org)),
    }));

    const names = await namesIn(views, found);
    const rows = found.flatMap(({ id, title, authors }) =>
      authors.flatMap(({ id: author, org }) => {
        const name = names.get(author);
        return name === undefined ? [] : { id, title, author, name, org };
      }),
    );
    rows.sort(
      (a, b) =>
        compareNames(a.title, b.title) ||
        compareNames(a.name, b.name) ||
        compareText(a.id, b.id) ||
        compareText(a.author, b.author),
    );
    return pageOf(rows, page);
  },
});
