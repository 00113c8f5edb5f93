import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NotFound } from '../../../core/errors.ts';
import { articles } from '../../../schemas/bibliography.ts';
import { talks, talkTags } from '../../../schemas/talks.ts';
import { bucket, buckets } from '../../../services/lsh/bucket-queries.ts';
import { addressOf, KeywordSet } from '../../../services/lsh/keyword-set.ts';
import { lshProcessor } from '../../../services/lsh/processor.ts';
import { neighbours, similar } from '../../../services/lsh/similar-queries.ts';
import { HotCache } from '../../../services/lsh/cache/hot-cache.ts';
import { countingWrites, Pipeline, type Event } from '../../support/pipeline.ts';
import { bothStores } from '../../support/stores.ts';
import { batches, deleteEverything, deletion, exhaustive, IDS, times, title } from './fixtures.ts';
import { TitlesOracle } from './oracle.ts';

const collection = 'titles';

describe.each(bothStores())('similarity on $store', ({ settings }) => {
  test('equals brute force under random changes, and deleting everything leaves no key', async () => {
    const pipeline = Pipeline.forTest([exhaustive], settings());
    const property = fc.asyncProperty(batches, async (batches) => {
      await pipeline.apply(deleteEverything);
      await new HotCache(await pipeline.keyspace(), collection).clear();
      expect([...(await pipeline.dump()).keys()]).toEqual([]);

      const oracle = new TitlesOracle();
      for (const events of batches) {
        await pipeline.apply(events);
        oracle.apply(events);
        for (const id of IDS) {
          const item = oracle.items().find((candidate) => candidate.id === id);
          const asking = pipeline.ask(similar, { collection, id, limit: 3, offset: 1 });
          if (!item) await expect(asking).rejects.toThrow(NotFound);
          else expect((await asking).items).toEqual(oracle.similar(item.keywords, id).slice(1, 4));
        }
        const sizes = (await pipeline.ask(buckets, { collection })).map(({ size }) => size);
        const listed = oracle.items().filter(({ keywords }) => keywords.length > 0);
        expect(sizes.reduce((sum, size) => sum + size, 0)).toBe(listed.length);
      }
    });
    await fc.assert(property, { seed: 4, numRuns: 10 });
    expect(await pipeline.differences()).toEqual([]);
  });

  test('buckets and shared sets grow large and shrink again, to the same bytes', async () => {
    const processor = lshProcessor.configure!({ titles: { bands: 24, rows: 1 } });
    const pipeline = Pipeline.forTest([processor], settings());
    const oracle = new TitlesOracle();
    const item = (i: number) => (i % 5 ? title(i, 'common', `rare ${i}`) : title(i, 'common'));
    const index = async () =>
      new Map([...(await pipeline.dump())].filter(([key]) => !key.includes('cache')));

    const seen = new Map<number, unknown>();
    let size = 0;
    for (const next of [1, 70, 90, 170, 700, 170, 90, 70, 1, 0]) {
      const change = (i: number) => (next > size ? item(size + i) : deletion(next + i));
      const events = times(Math.abs(next - size), change);
      await pipeline.apply(events);
      oracle.apply(events);
      size = next;
      for (const limit of [0, 7]) {
        const { items } = await pipeline.ask(similar, { collection, keywords: 'common', limit });
        expect(items).toEqual(oracle.similar(['common']).slice(0, limit || undefined));
      }
      if (seen.has(size)) expect(await index()).toEqual(seen.get(size));
      else seen.set(size, await index());
    }
    expect((await index()).size).toBe(0);
  });
});

test('a bucket holds the items with one signature, and an item with no keywords is in none', async () => {
  const pipeline = Pipeline.forTest([lshProcessor]);
  await pipeline.apply([title(1, 'a', 'b'), title(2, 'B', 'a'), title(3, 'a', 'b', 'c'), title(4)]);

  const { signature, items } = await pipeline.ask(bucket, { collection, keyword: ['b', ' A '] });
  expect(items).toEqual(
    [1, 2].map((n) => ({ id: `${n}`, name: `Title ${n}`, keywords: ['a', 'b'] })),
  );
  expect(await pipeline.ask(buckets, { collection })).toMatchObject([
    { signature, size: 2 },
    { size: 1 },
  ]);
  expect(await pipeline.ask(similar, { collection, id: '4' })).toEqual({
    items: [],
    truncated: false,
  });

  const ids = async (options: object) => {
    const { results } = await pipeline.ask(neighbours, {
      collection,
      batch: ['a,b', ['z']],
      ...options,
    });
    return results.map(({ items }) => items.map(({ id }) => id));
  };
  expect(await ids({})).toEqual([['1', '2', '3'], []]);
  expect(await ids({ sameSignature: true })).toEqual([['1', '2'], []]);
  expect(await ids({ minSimilarity: 0.7 })).toEqual([['1', '2'], []]);
});

test('talks are compared by tags, and articles by keywords and fields', async () => {
  const pipeline = Pipeline.forTest([lshProcessor]);
  await pipeline.apply([
    [talkTags, { talk: 't', tag: 'sea' }],
    [talkTags, { talk: 'unknown', tag: 'sea' }],
    [talks, { id: 't', title: 'Tides' }],
    [articles, { id: 'a', title: 'Waves', keywords: ['sea'], fields: ['sea', 'physics'] }],
  ]);
  const items = async (collection) =>
    (await pipeline.ask(similar, { collection, keywords: 'sea' })).items;
  expect(await items('talks')).toEqual([{ id: 't', name: 'Tides', similarity: 1 }]);
  expect(await items('articles')).toEqual([{ id: 'a', name: 'Waves', similarity: 0.5 }]);
  expect(await items('titles')).toEqual([]);
});

test('two keyword sets at one address are kept apart', async () => {
  const seen = new Map<number, string>();
  let pair: string[] | undefined;
  for (let i = 0; !pair; i++) {
    const address = addressOf(KeywordSet.of([`k${i}`]).name);
    if (seen.has(address)) pair = [seen.get(address)!, `k${i}`];
    seen.set(address, `k${i}`);
  }
  const pipeline = Pipeline.forTest([lshProcessor]);
  const ids = async (keywords: string) =>
    (await pipeline.ask(similar, { collection, keywords })).items.map(({ id }) => id);

  await pipeline.apply([title(0, pair[0])]);
  await new HotCache(await pipeline.keyspace(), collection).preload([[pair[0]]]);
  await pipeline.apply([title(1, pair[1])]);
  expect(await pipeline.differences()).toEqual([]);
  expect([await ids(pair[0]), await ids(pair[1])]).toEqual([['0'], ['1']]);
  await pipeline.apply([deletion(0)]);
  expect([await ids(pair[0]), await ids(pair[1])]).toEqual([[], ['1']]);
});

test('a lookup in huge buckets says that it was cut, and a change costs only its bands', async () => {
  const { counted, written } = countingWrites(
    lshProcessor.configure!({ titles: { bands: 8, rows: 1 } }),
  );
  const pipeline = Pipeline.forTest([counted]);
  await pipeline.apply(times(4000, (i) => title(i, 'ted', 'talks', 'video', `topic ${i}`)));

  const answer = await pipeline.ask(similar, {
    collection,
    keywords: 'ted,talks,video,topic 3999',
  });
  expect(answer.truncated).toBe(true);
  expect(answer.items[0]).toMatchObject({ id: '3999', similarity: 1 });

  const cost = async (event: Event) => {
    written.cells = written.bytes = 0;
    await pipeline.apply([event]);
    return written;
  };
  expect((await cost(title('new', 'ted', 'talks', 'video'))).bytes).toBeLessThan(9 * 2000);
  expect((await cost(title('twin', 'ted', 'talks', 'video'))).cells).toBe(5);
});

test.each([
  [{ films: {} }, 'processors.lsh.films is no collection'],
  [{ talks: 3 }, 'processors.lsh.talks must be like'],
  [{ talks: { band: 3 } }, 'processors.lsh.talks.band is none of'],
  [{ talks: { rows: 0 } }, 'processors.lsh.talks.rows must be a whole number from 1 to 256'],
])('the settings %j are refused', (section, message) => {
  expect(() => lshProcessor.configure!(section)).toThrow(message);
});
