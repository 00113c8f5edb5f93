import * as z from 'zod';
import { NotFound } from '../../../core/errors.ts';
import { count, id, keyword, page, pageOf, rangeOf } from '../../../core/queries/parameters.ts';
import { defineQuery } from '../../../core/queries/query.ts';
import { compareText } from '../../../core/store/order.ts';
import { readEach, topPaged } from '../../../core/store/paging.ts';
import type { Reader, Scored } from '../../../core/store/store.ts';
import { bestTitles, ratedAtLeast, withKeyword } from './best-titles.ts';
import { HISTOGRAM_FIELD, keys } from './views.ts';

export interface Average {
  id: string;
  name: string | null;
  count: number;
  average: number;
}

export const title = defineQuery({
  name: 'title',
  description: "a title's keywords, average and histogram of ratings",
  processor: 'ratings',
  parameters: { id: id.describe("the title's id") },
  arguments: ['id'],
  examples: ['318'],
  async run({ id }, views) {
    const fields = await views.hash(keys.title(id));
    if (fields.size === 0) throw new NotFound(`there is no title ${JSON.stringify(id)}`);
    const bars = [...fields]
      .filter(([field]) => field.startsWith(HISTOGRAM_FIELD))
      .map(
        ([field, count]) => [Number(field.slice(HISTOGRAM_FIELD.length)), Number(count)] as const,
      );
    return {
      id,
      name: fields.get('name') ?? null,
      keywords: JSON.parse(fields.get('keywords') ?? '[]') as string[],
      count: Number(fields.get('count') ?? 0),
      average: Number(fields.get('average') ?? 0),
      histogram: bars.sort(([a], [b]) => a - b).map(([rating, count]) => ({ rating, count })),
    };
  },
});

export const averages = defineQuery({
  name: 'averages',
  description: "every title's average, in order of id",
  processor: 'ratings',
  parameters: page,
  columns: ['id', 'name', 'count', 'average'],
  examples: ['--limit 0 --csv'],
  run: async (page, views) =>
    averagesOf(views, idsOf(await topPaged(views, keys.titles, rangeOf(page)))),
});

export const topTitles = defineQuery({
  name: 'top-titles',
  description: 'the best or most rated titles',
  processor: 'ratings',
  parameters: {
    keyword: keyword.optional().describe('only titles with this keyword'),
    minCount: count.default(0).describe('only titles with at least this many ratings'),
    by: z.enum(['average', 'count']).default('average').describe('what to rank by'),
    ...page,
  },
  columns: ['id', 'name', 'count', 'average'],
  examples: ['--min-count 100 --limit 5', '--keyword comedy --by count'],
  async run({ keyword, minCount, by, ...page }, views) {
    const ranking = by === 'average' ? keys.byAverage : keys.byCount;
    const filters = [
      ...(keyword === undefined ? [] : [withKeyword(views, keyword)]),
      ...(minCount === 0 ? [] : [ratedAtLeast(views, minCount)]),
    ];
    const wanted = page.offset + (page.limit || Infinity);
    const ids =
      filters.length === 0
        ? idsOf(await topPaged(views, ranking, rangeOf(page)))
        : pageOf(await bestTitles(views, ranking, filters, wanted), page);
    // A title may have moved since the ranking was read.
    return (await averagesOf(views, ids)).sort((a, b) => b[by] - a[by] || compareText(a.id, b.id));
  },
});

function idsOf(rows: Scored[]): string[] {
  return rows.map(({ member }) => member);
}

async function averagesOf(views: Reader, ids: string[]): Promise<Average[]> {
  const rows = await readEach(ids, (id) =>
    views.fields(keys.title(id), ['name', 'count', 'average']),
  );
  return rows.flatMap(([name = null, count, average], i) =>
    count === null ? [] : [{ id: ids[i]!, name, count: Number(count), average: Number(average) }],
  );
}
