import * as z from 'zod';
import { keyword, page, rangeOf } from '../../../core/queries/parameters.ts';
import { defineQuery } from '../../../core/queries/query.ts';
import { readEach, topPaged } from '../../../core/store/paging.ts';
import type { Reader } from '../../../core/store/store.ts';
import { AVERAGE_SCALE, fixedPoint, keys } from './views.ts';

const MAX_KEYWORDS = 100;

export interface Rollup {
  /** The mean of the rated titles' averages; 0 if none is rated, and -1 if no title matches. */
  average: number;
  titles: number;
  rated: number;
}

export const rollup = defineQuery({
  name: 'rollup',
  description: 'the mean of the averages of the rated titles that have all the keywords',
  processor: 'ratings',
  parameters: {
    keyword: z.array(keyword).min(1).max(MAX_KEYWORDS).describe('one keyword or several'),
  },
  arguments: ['keyword'],
  examples: ['thriller', 'comedy romance'],
  run({ keyword }, views) {
    const keywords = [...new Set(keyword)];
    return keywords.length === 1 ? keptRollup(views, keywords[0]!) : sharedRollup(views, keywords);
  },
});

export const keywords = defineQuery({
  name: 'keywords',
  description: "every keyword's rollup, most titles first",
  processor: 'ratings',
  parameters: page,
  columns: ['keyword', 'average', 'titles', 'rated'],
  async run(page, views) {
    const rows = await readEach(
      await topPaged(views, keys.keywords, rangeOf(page)),
      async ({ member: keyword }) => ({ keyword, ...(await keptRollup(views, keyword)) }),
    );
    return rows.filter(({ titles }) => titles > 0);
  },
});

async function keptRollup(views: Reader, keyword: string): Promise<Rollup> {
  const fields = await views.fields(keys.keyword(keyword), ['average', 'titles', 'rated']);
  const [average = 0, titles = 0, rated = 0] = fields.map(Number);
  return { average: titles === 0 ? -1 : average, titles, rated };
}

async function sharedRollup(views: Reader, keywords: string[]): Promise<Rollup> {
  const { members, scores } = await views.intersect(keywords.map(keys.titlesWith), [
    keys.byAverage,
    keys.byCount,
  ]);
  const [averages = [], counts = []] = scores;
  const rated = averages.filter((_, i) => counts[i]);
  const sum = rated.reduce((total, average) => total + BigInt(fixedPoint(average ?? 0)), 0n);
  const average = rated.length && Number(sum) / rated.length / AVERAGE_SCALE;
  return {
    average: members.length === 0 ? -1 : average,
    titles: members.length,
    rated: rated.length,
  };
}
