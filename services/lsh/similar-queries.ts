import * as z from 'zod';
import { NotFound, UsageError } from '../../core/errors.ts';
import { fromFile, id, page } from '../../core/queries/parameters.ts';
import { defineQuery } from '../../core/queries/query.ts';
import { readJson } from '../../core/store/paging.ts';
import type { Item } from './items.ts';
import { PROCESSOR } from './keys.ts';
import { addressOf, KeywordSet } from './keyword-set.ts';
import { IndexView } from './lookup/index-view.ts';
import { search, type Answer } from './lookup/search.ts';
import { collection, keywordList, minSimilarity } from './parameters.ts';

const MAX_BATCH = 10_000;
/** Lookups that share their round trips. Their candidates are all in memory at once. */
const AT_ONCE = 250;

export const similar = defineQuery({
  name: 'similar',
  description: 'the items whose keywords are most like those of an item, or of a list',
  processor: PROCESSOR,
  parameters: {
    collection,
    id: id.optional().describe("an item's id"),
    keywords: keywordList.optional().describe('keywords with commas, in place of an id'),
    minSimilarity,
    ...page,
  },
  arguments: ['collection', 'id'],
  examples: ['titles 318', 'talks --keywords ocean,climate --min-similarity 0.2'],
  async run({ collection, id, keywords, ...options }, views) {
    if ((id === undefined) === (keywords === undefined)) {
      throw new UsageError('give either an id or --keywords');
    }
    const index = await IndexView.open(views, collection);
    const list = keywords ?? (await keywordsOf(index, id!));
    if (list.length === 0) return { items: [], truncated: false };
    const [answer] = await search(index, [list], { ...options, without: id });
    return { items: answer!.items, truncated: answer!.truncated };
  },
});

export const neighbours = defineQuery({
  name: 'neighbours',
  description: 'the most similar items for each of many keyword lists',
  processor: PROCESSOR,
  parameters: {
    collection,
    batch: fromFile(
      z.array(keywordList).max(MAX_BATCH, `expected at most ${MAX_BATCH} keyword lists`),
      'keyword lists, each with commas',
    ),
    sameSignature: z
      .union([z.boolean(), z.stringbool()])
      .meta({ type: 'boolean' })
      .default(false)
      .describe('only items with the very same signature'),
    minSimilarity,
    ...page,
  },
  arguments: ['collection'],
  examples: ['titles --batch lists.txt --limit 5 --json'],
  async run({ collection, batch, ...options }, views) {
    const results: ({ keywords: string[] } & Answer)[] = [];
    for (let start = 0; start < batch.length; start += AT_ONCE) {
      const lists = batch.slice(start, start + AT_ONCE).map((list) => [...new Set(list)]);
      const answers = await search(await IndexView.open(views, collection), lists, options);
      results.push(...answers.map((answer, i) => ({ keywords: lists[i]!, ...answer })));
    }
    const hits = results.filter(({ cached }) => cached).length;
    return { results, hits, misses: results.length - hits };
  },
});

async function keywordsOf(index: IndexView, id: string, missing?: string): Promise<string[]> {
  const { views, keys, collection } = index;
  const item = (await readJson<Item>(views, keys.items, [id])).get(id);
  if (item?.name === undefined) {
    throw new NotFound(`there is no ${JSON.stringify(id)} among the ${collection}`);
  }
  if (item.set === undefined || item.set === missing) return [];
  const [strung] = await views.blobs(keys.sets, [String(addressOf(item.set))]);
  const set = KeywordSet.split(strung).find(({ name }) => name === item.set);
  // The item may have moved on between the two reads.
  return set?.keywords() ?? keywordsOf(index, id, item.set);
}
