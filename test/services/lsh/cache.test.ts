import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CONTROL } from '../../../core/runtime/control/control.ts';
import { drop } from '../../../core/runtime/tasks/rebuild.ts';
import { openRedisStore } from '../../../core/store/redis/redis-store.ts';
import type { Write } from '../../../core/store/store.ts';
import { titles } from '../../../schemas/ratings.ts';
import { fillEntries } from '../../../services/lsh/cache/entries.ts';
import { MAX_COUNTED } from '../../../services/lsh/cache/histogram.ts';
import { HotCache } from '../../../services/lsh/cache/hot-cache.ts';
import { MIN_LOOKUPS } from '../../../services/lsh/cache/upkeep.ts';
import { findCandidates } from '../../../services/lsh/lookup/candidates.ts';
import { IndexView } from '../../../services/lsh/lookup/index-view.ts';
import { lshProcessor } from '../../../services/lsh/processor.ts';
import { neighbours } from '../../../services/lsh/similar-queries.ts';
import { hasRedis } from '../../stack/redis.ts';
import { Pipeline, type Event } from '../../support/pipeline.ts';
import { bothStores, useRedis } from '../../support/stores.ts';
import { until } from '../../support/until.ts';
import { batches, deletion, times, title } from './fixtures.ts';
import { TitlesOracle } from './oracle.ts';

const collection = 'titles';

async function start(settings = {}, processor = lshProcessor) {
  const pipeline = Pipeline.forTest([processor], settings);
  await pipeline.apply([title('x', 'a', 'b'), title('y', 'c')]);
  const views = await pipeline.keyspace();
  const ask = async (...batch: string[]) =>
    (await pipeline.ask(neighbours, { collection, batch, limit: 0 })).results;
  const cached = async (...batch: string[]) => (await ask(...batch)).map(({ cached }) => cached);
  const commit = (writes: Write[]) => views.commit(writes, { key: CONTROL, expect: {} });
  return { pipeline, views, cache: new HotCache(views, collection), ask, cached, commit };
}

describe.each(bothStores())('the hot cache on $store', ({ settings }) => {
  test.each([
    { often: 100, rare: 1, expected: [true, false] },
    { often: 99, rare: 1, expected: [true, false] },
    { often: 98, rare: 1, expected: [true, true] },
  ])('keeps what over 1% asked: $often and $rare', async ({ often, rare, expected }) => {
    const { cache, ask, cached } = await start(settings());
    await ask(...times(often, (i) => (i % 2 ? 'a,b' : 'B,a')), ...times(rare, () => 'c'));
    await cache.build();
    expect(await cache.stats()).toMatchObject({ lookups: 0, signatures: 0 });
    expect(await cached('a,b', 'c')).toEqual(expected);
  });

  test("a hit's answer that a reader has kept gives way to a new name, holder or hot set", async () => {
    const { pipeline, cache, ask } = await start(settings());
    const twice = async () => (await ask('a,b')) && (await ask('a,b'))[0];
    await cache.preload([['a', 'b']]);
    await twice();
    await pipeline.apply([
      [titles, { id: 'x', name: 'Renamed', keywords: ['a', 'b'] }],
      title('z', 'a', 'b'),
    ]);
    expect(await twice()).toMatchObject({
      cached: true,
      items: [{ name: 'Renamed' }, { id: 'z' }],
    });
    expect(await cache.stats()).toMatchObject({ hits: 4, misses: 0 });
    await cache.clear();
    expect(await twice()).toMatchObject({ cached: false });
  });

  test('answers as the index does under random changes', async () => {
    const [warm, cold] = [await start(settings()), await start(settings())];
    const lists = ['drama', 'war,é', 'drama,war,a:b', 'constructor,dramas'];
    await warm.cache.preload(lists.map((list) => list.split(',')));
    const property = fc.asyncProperty(batches, async (batches) => {
      for (const events of batches) {
        await Promise.all([warm.pipeline.apply(events), cold.pipeline.apply(events)]);
        const uncached = (await cold.ask(...lists)).map((r) => ({
          ...r,
          cached: expect.anything(),
        }));
        expect(await warm.ask(...lists)).toEqual(uncached);
        expect(await warm.ask(...lists)).toEqual(uncached.map((r) => ({ ...r, cached: true })));
      }
    });
    await fc.assert(property, { seed: 4, numRuns: 10 });
    expect(await warm.pipeline.differences()).toEqual([]);
  });

  test('drops only the entries whose buckets change, and keeps them hot', async () => {
    const { pipeline, cache, cached } = await start(settings());
    await cache.preload([['a', 'b'], ['c']]);
    await pipeline.apply([title('twin', 'a', 'b')]);
    expect(await cached('a,b', 'c')).toEqual([true, true]);
    await pipeline.apply([deletion('y')]);
    expect(await cached('a,b', 'c')).toEqual([true, false]);
    expect(await cached('a,b', 'c')).toEqual([true, true]);
    expect(await cache.stats()).toMatchObject({ hits: 5, misses: 1, hot: 2, cached: 2 });
  });

  test('bounds its histogram, and still finds a signature that turns hot late', async () => {
    const { cache, ask, cached } = await start(settings());
    await ask(
      ...times(3 * MAX_COUNTED, (i) => (i > 2 * MAX_COUNTED && i % 20 === 0 ? 'c' : `k${i}`)),
    );
    expect((await cache.stats()).signatures).toBeLessThanOrEqual(MAX_COUNTED);
    await cache.build();
    expect(await cached('c', 'k1')).toEqual([true, false]);
  });
});

test('at every write of a large change, a hit is what a miss finds, and nothing that stays is lost', async () => {
  const processor = lshProcessor.configure!({ titles: { bands: 16, rows: 1 } });
  const { pipeline, views, cache, ask, commit } = await start({}, processor);
  const item = (i: number) => title(i, 'common', `rare ${i}`);
  const staying = times(150, item);
  await pipeline.apply(staying);
  await pipeline.stop();
  const oracle = new TitlesOracle();
  oracle.apply(staying);
  const shard = await processor.open(views, 0);

  const changes: Event[][] = [
    times(300, (i) => item(150 + i)),
    times(300, (i) => deletion(150 + i)),
  ];
  for (const events of changes) {
    for (const [kind, fields] of events) shard.accept(kind as never, kind.read({ ...fields }));
    const [first, ...rest] = await shard.flush();
    // The owner has not seen this entry.
    await cache.preload([['common']]);
    for (const writes of [first, ...rest.flat().map((write) => [write])]) {
      await commit(writes);
      const [[answer], [again]] = [await ask('common'), await ask('common')];
      expect(answer.cached).toBe(false);
      expect(again.items).toEqual(answer.items);
      expect(answer.items.filter(({ id }) => Number(id) < 150)).toEqual(oracle.similar(['common']));
    }
    expect((await ask('common'))[0].cached).toBe(true);
  }
});

test('an entry read before a change is refused after it', async () => {
  const { pipeline, views, cache, cached } = await start();
  await cache.preload([['c']]);
  const index = await IndexView.open(views, collection);
  const signatures = [index.sign(['c'])];
  const candidates = await findCandidates(index, signatures);
  await pipeline.apply([deletion('y')]);
  await fillEntries(index, signatures, candidates);
  expect(await cached('c')).toEqual([false]);
});

test('verify finds a wrong entry', async () => {
  const { pipeline, cache, ask, commit } = await start();
  await cache.preload([['c']]);
  const [{ signature }] = await ask('c');
  const key = '_cache-entries:titles';
  await commit([{ op: 'setFields', key, names: [signature], values: [Buffer.alloc(5)] }]);
  expect(await pipeline.differences()).toMatchObject([{ key, name: signature }]);
});

test('the owner builds on its timer, once enough lookups have come', async () => {
  const upkeep = { ...lshProcessor.upkeep!, everyMs: 20 };
  const { views, cache, ask } = await start({}, { ...lshProcessor, upkeep });
  await ask(...times(MIN_LOOKUPS - 1, () => 'c'));
  await upkeep.run(views);
  expect((await cache.stats()).hot).toBe(0);
  await ask('c');
  await until(async () => (await cache.stats()).cached === 1);
});

test('a lookup leaves nothing behind once the processor is dropped', async () => {
  const { pipeline, views, cache, ask } = await start();
  await cache.preload([['c']]);
  await pipeline.stop();
  await drop(await pipeline.connection.store(), 'lsh');
  expect(await ask('c')).toMatchObject([{ items: [], cached: false }]);
  for await (const page of views.keys()) expect(page).toEqual([]);
  await expect(cache.build()).rejects.toThrow('there is no lsh index here yet');
});

describe.runIf(hasRedis())('a Redis user that may only read', () => {
  const redis = useRedis();

  test('gets answers, cached or not, and counts for nothing', async () => {
    const { pipeline, cache } = await start({ redis: { url: redis().url } });
    await cache.preload([['a', 'b'], ['c']]);
    await pipeline.apply([deletion('y'), title('z', 'c', 'd'), title('w', 'c')]);
    await pipeline.apply([deletion('z')]);
    await redis().cli('ACL', 'SETUSER', 'reader', 'on', '>word', '~*', '+@all', '-@write');
    const url = redis().url.replace('//', '//reader:word@');
    const store = await openRedisStore(url, pipeline.connection.settings.namespace);
    onTestFinished(() => store.close());

    expect(
      (await neighbours.ask(store, { collection, batch: ['a,b', 'c'] })).results,
    ).toMatchObject([
      { cached: true, items: [{ id: 'x' }] },
      { cached: false, items: [{ id: 'w' }] },
    ]);
    expect((await cache.stats()).lookups).toBe(0);
  });
});
