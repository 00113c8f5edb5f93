/** The MinHash index beside datasketch, with the same bands and rows on the same Redis. */
import { deepStrictEqual, ok } from 'node:assert';
import { writeFile } from 'node:fs/promises';
import { Random } from '../../cli/demo/random.ts';
import type { Store } from '../../core/store/store.ts';
import { HotCache } from '../../services/lsh/cache/hot-cache.ts';
import { collections } from '../../services/lsh/collections.ts';
import { neighbours, similar } from '../../services/lsh/similar-queries.ts';
import type { Benchmark } from '../harness/bench.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { python } from '../peers/python.ts';
import { whole } from '../report/numbers.ts';
import { atLeast, type Readings } from '../report/reading.ts';

const PEER = 'datasketch';
const asked = { collection: 'titles', limit: 10 } as const;
/** The two use different hash functions. Both are all but sure to find an item this similar. */
const SURE = 0.8;

/** A signature is hot with over 1% of the lookups, so there are never a hundred. */
const HOT = 50;

type Answer = { id: string; similarity: number }[];
type Peer = Record<'inserting' | 'finding' | 'looking', number> & { answers: Answer[] };

export const similarity: Benchmark = async (bench) => {
  const [count, lookupCount] = [bench.size(40_000), Math.max(HOT, bench.size(1000))];
  const items = generate(count);
  const lookups = items.slice(0, lookupCount).map(({ keywords }) => keywords.slice(0, -1));
  const [itemsFile, lookupsFile] = [bench.path('items.jsonl'), bench.path('lookups.json')];
  await writeFile(itemsFile, items.map((item) => `${JSON.stringify(item)}\n`).join(''));
  await writeFile(lookupsFile, JSON.stringify(lookups));

  const pipeline = new Pipeline(bench);
  // Making the topics is not timed.
  await pipeline.catchUp('lsh');
  const publishing = await pipeline.run('ingest', itemsFile, '--as', 'titles');
  const ours = await bench.redisCost(() => pipeline.catchUp('lsh'));

  const { bands, rows } = collections.titles.banding;
  const args = [bench.redisUrl, itemsFile, lookupsFile, String(bands), String(rows)];
  const theirs = await bench.redisCost(() => python('datasketch-lsh', ...args));
  const peer = JSON.parse(theirs.stdout) as Peer;

  return {
    index: {
      measure: `Index ${whole(count)} items, a second`,
      value: count / (publishing.seconds + ours.seconds),
      beside: { name: PEER, value: count / peer.inserting },
      goal: atLeast(5),
    },
    ...(await pipeline.connected(async (to) => lookUp(await to.store(), lookups, peer))),
    bytes: {
      measure: 'Redis bytes an item',
      value: ours.redisBytes / count,
      beside: { name: PEER, value: theirs.redisBytes / count },
    },
  };
};

async function lookUp(store: Store, lookups: string[][], peer: Peer): Promise<Readings> {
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
  return {
    lookups: {
      measure: 'Lookups a second, one at a time',
      value: rate(misses),
      beside: { name: PEER, value: rate(peer.looking) },
      goal: atLeast(3),
    },
    unranked: {
      measure: 'The same',
      value: rate(misses),
      beside: { name: 'Its unranked candidates', value: rate(peer.finding) },
    },
    batch: { measure: 'The same in one batch', value: rate(batch) },
    hits: {
      measure: `${HOT} lists asked in turn as hits, a second`,
      value: rate(hotRepeats),
      beside: { name: 'As misses', value: rate(coldRepeats) },
      goal: atLeast(3),
    },
    firstHits: { measure: 'Hits that are each asked only once, a second', value: rate(firstHits) },
  };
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
