import { page, rangeOf } from '../../../../core/queries/parameters.ts';
import { defineQuery } from '../../../../core/queries/query.ts';
import { topPaged } from '../../../../core/store/paging.ts';
import { keys } from '../keys.ts';
import { counted, countedRange, label } from './parameters.ts';

export const topKeywords = defineQuery({
  name: 'top-keywords',
  description: 'keywords by how many articles have them',
  processor: 'bibliography',
  parameters: {
    nationality: label.optional().describe('only articles with an author of this nationality'),
    ...page,
  },
  columns: ['keyword', 'articles'],
  examples: ['--nationality it --limit 3'],
  async run({ nationality, ...page }, views) {
    const key = nationality === undefined ? keys.keywords : keys.keywordsOf(nationality);
    const top = await topPaged(views, key, rangeOf(page));
    return top.map(({ member, score }) => ({ keyword: member, articles: score }));
  },
});

export const fields = defineQuery({
  name: 'fields',
  description: 'fields of study by how many articles they have',
  processor: 'bibliography',
  parameters: counted,
  columns: ['field', 'articles'],
  examples: ['--more-than 100'],
  async run(counted, views) {
    const top = await topPaged(views, keys.fields, countedRange(counted));
    return top.map(({ member, score }) => ({ field: member, articles: score }));
  },
});
