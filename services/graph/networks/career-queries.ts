import { id, page, pageOf } from '../../../core/queries/parameters.ts';
import { defineQuery } from '../../../core/queries/query.ts';
import { openScholarship } from '../../aggregate/index.ts';
import { checkPeriod, period, yearsOf } from './period.ts';
import { standingOf } from './standing.ts';

export const citations = defineQuery({
  name: 'citations',
  description: "an article's citations, by the year of the citing article",
  processor: 'bibliography',
  parameters: { article: id.describe("the article's id"), ...page },
  arguments: ['article'],
  columns: ['year', 'citations', 'total'],
  async run({ article, ...page }, views) {
    const { byYear } = await (await openScholarship(views)).citationsOf(article);
    let total = 0;
    const rows = [...byYear]
      .sort(([a], [b]) => a - b)
      .map(([year, citations]) => ({ year, citations, total: (total += citations) }));
    return pageOf(rows, page);
  },
});

export const hIndex = defineQuery({
  name: 'h-index',
  description: "an author's articles, citations and h-index at the end of each year",
  processor: 'bibliography',
  parameters: { author: id.describe("the author's id or name"), ...period, ...page },
  arguments: ['author'],
  columns: ['year', 'articles', 'citations', 'hIndex'],
  examples: ['a1 --from 2010 --to 2020'],
  async run({ author, from, to, ...page }, views) {
    checkPeriod({ from, to });
    const scholarship = await openScholarship(views);
    const [works = []] = await scholarship.worksOf([await scholarship.author(author)]);
    const years = pageOf(yearsOf({ from, to }, works), page);
    return years.map((year) => ({ year, ...standingOf(works, year) }));
  },
});
