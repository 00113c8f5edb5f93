/** The MinHash index beside datasketch, with the same bands and rows on the same Redis. */
import { deepStrictEqual, ok } from 'node:assert';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Random } from '../cli/demo/random.ts';
import { openRedisStore } from '../core/store/redis/redis-store.ts';
import type { Store } from '../core/store/store.ts';
import { HotCache } from '../services/lsh/cache/hot-cache.ts';
import { collections } from '../services/lsh/collections.ts';
import { neighbours, similar } from '../services/lsh/similar-queries.ts';
import { rates, redisBytes, whole, type Benchmark, type Figure } from './benchmark.ts';
import { tailrace } from './programs.ts';
import { pythonPeer } from './python.ts';

const PACKAGES = ['datasketch==2.0.0', 'redis'];
const NAME = 'similarity';
const asked = { collection: 'titles', limit: 10 } as const;
/** The two use different hash functions. Both are all but sure to find an item this similar. */
const SURE = 0.8;

/** A signature is hot with over 1% of the lookups, so there are never a hundred. */
const HOT = 50;

type Answer = { id: string; similarity: number }[];
type Peer = Record<'inserting' | 'finding' | 'looking', number> & { answers: Answer[] };

export const similarity: Benchmark = async (bench) => {
  const [count, lookupCount] = bench.short ? [4000, 100] : [40_000, 1000];
  const items = generate(count);
  const lookups = items.slice(0, lookupCount).map(({ keywords }) => keywords.slice(0, -1));
  const [itemsFile, lookupsFile] = ['items.jsonl', 'lookups.json'].map((f) =>
    join(bench.folder, f),
  ) as [string, string];
  await writeFile(itemsFile, items.map((item) => `${JSON.stringify(item)}\n`).join(''));
  await writeFile(lookupsFile, JSON.stringify(lookups));

  // A broker's first topics and first consumer group are slow for whoever asks.
  await tailrace(bench, NAME, 'up', '--only', 'lsh', '--until-idle');
  const empty = await redisBytes(bench.redis);
  const publishing = await tailrace(bench, NAME, 'ingest', itemsFile, '--as', 'titles');
  const indexing = await tailrace(bench, NAME, 'up', '--only', 'lsh', '--until-idle');
  const ourBytes = (await redisBytes(bench.redis)) - empty;

  const { bands, rows } = collections.titles.banding;
  const args = [bench.redis.url, itemsFile, lookupsFile, String(bands), String(rows)];
  const peer = JSON.parse((await pythonPeer('datasketch-lsh', PACKAGES, ...args)).stdout) as Peer;
  const theirBytes = (await redisBytes(bench.redis)) - empty - ourBytes;

  const store = await openRedisStore(bench.redis.url, NAME);
  const ourRate = count / (publishing.seconds + indexing.seconds);
  return [
    rates(`index ${whole(count)} items, a second`, ourRate, count / peer.inserting, 5),
    ...(await lookUp(store, lookups, peer).finally(() => store.close())),
    {
      measure: 'Redis bytes an item',
      tailrace: whole(ourBytes / count),
      peer: whole(theirBytes / count),
    },
  ];
};

async function lookUp(store: Store, lookups: string[][], peer: Peer): Promise<Figure[]> {
  const oneByOne = async (lists: string[][]) => {
    const answers: Answer[] = [];
    for (const keywords of lists) {
      answers.push((await similar.ask(store, { ...asked, keywords })).items);
    }
    return answers;
  };
  const [misses, missed] = await timed(() => oneByOne(lookups));
  const [batch] = await timed(() => neighbours.ask(store, { ...asked, batch: lookups }));

  const cache = new HotCache(store.keyspace('lsh'), asked.collection);
  const repeated = lookups.map((_, i) => lookups[i % HOT]!);
  const [coldRepeats, uncached] = await timed(() => oneByOne(repeated));
  await cache.preload(lookups);
  const [hotRepeats, cached] = await timed(() => oneByOne(repeated));
  const [firstHits, hit] = await timed(() => oneByOne(lookups));

  deepStrictEqual((await cache.stats()).hits, 2 * lookups.length, 'some lookups were no hits');
  deepStrictEqual([cached, hit], [uncached, missed], 'cached answers differ from uncached ones');
  const sure = (answer: Answer) =>
    answer.filter((item) => item.similarity >= SURE).map((item) => [item.id, item.similarity]);
  ok(
    missed.every((answer) => sure(answer).length > 0),
    'a lookup lacks the item it was made from',
  );
  deepStrictEqual(missed.map(sure), peer.answers.map(sure), 'the nearest items differ');

  const rate = (seconds: number) => lookups.length / seconds;
  return [
    rates('ten nearest, one lookup at a time, a second', rate(misses), rate(peer.looking), 3),
    {
      measure: "the same, beside the peer's unranked candidates",
      tailrace: whole(rate(misses)),
      peer: whole(rate(peer.finding)),
      ratio: `${(peer.finding / misses).toFixed(1)}×`,
    },
    { measure: 'the same in one batch', tailrace: whole(rate(batch)) },
    rates(
      `${HOT} lists asked in turn, as hits and as misses`,
      rate(hotRepeats),
      rate(coldRepeats),
      3,
    ),
    { measure: 'hits that are each asked only once', tailrace: whole(rate(firstHits)) },
  ];
}

async function timed<T>(work: () => Promise<T>): Promise<[seconds: number, result: T]> {
  const start = performance.now();
  const result = await work();
  return [(performance.now() - start) / 1000, result];
}

/** Shaped like TED's tags: two that all have, some of the item's subject, some by popularity alone. */
function generate(count: number): { id: string; name: string; keywords: string[] }[] {
  const random = new Random(1);
  const tags = Array.from({ length: 2000 }, (_, n) => `keyword ${n}`);
  const subjects = Array.from({ length: 400 }, () =>
    Array.from({ length: 20 }, () => random.pick(tags)),
  );
  return Array.from({ length: count }, (_, n) => {
    const own = [...random.some(random.pick(subjects), 12), ...random.some(tags, 6)];
    return {
      id: String(n),
      name: `Generated item ${n}`,
      keywords: [...new Set(['video', 'talks', ...own])],
    };
  });
}
