import { page, rangeOf } from '../../core/queries/parameters.ts';
import { defineQuery } from '../../core/queries/query.ts';
import { readBlobs, topPaged } from '../../core/store/paging.ts';
import { keysOf, PROCESSOR } from './keys.ts';
import { KeywordSet } from './keyword-set.ts';
import { IndexView } from './lookup/index-view.ts';
import { readBuckets } from './lookup/read-buckets.ts';
import { resolve } from './lookup/resolve.ts';
import { collection, keywords } from './parameters.ts';

export const bucket = defineQuery({
  name: 'bucket',
  description: 'the items that have exactly the signature of some keywords, in order of id',
  processor: PROCESSOR,
  parameters: { collection, keyword: keywords.describe('one keyword or several'), ...page },
  arguments: ['collection', 'keyword'],
  examples: ['titles comedy romance'],
  async run({ collection, keyword, ...page }, views) {
    const index = await IndexView.open(views, collection);
    const signature = index.sign(keyword);
    const [contents] = await readBuckets(index, [signature.buckets.slice(0, 1)], Infinity);
    const strung = await readBlobs(views, index.keys.sets, contents!.addresses.flat());
    const matches = [...strung.values()]
      .flatMap((sets) => KeywordSet.split(sets))
      .filter((set) => index.sign(set.keywords()).id === signature.id)
      .map((set) => ({ set, similarity: 1 }));
    const [found] = await resolve(index, [matches], page);
    const items = found!.map(({ id, name, set }) => ({ id, name, keywords: set.keywords() }));
    return { signature: signature.id, items };
  },
});

export const buckets = defineQuery({
  name: 'buckets',
  description: 'how many items have each signature, largest first',
  processor: PROCESSOR,
  parameters: { collection, ...page },
  arguments: ['collection'],
  columns: ['signature', 'size'],
  examples: ['titles --limit 5'],
  async run({ collection, ...page }, views) {
    const rows = await topPaged(views, keysOf(collection).signatures, rangeOf(page));
    return rows.map(({ member, score }) => ({ signature: member, size: score }));
  },
});
