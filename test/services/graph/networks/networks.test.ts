import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NotFound, UsageError } from '../../../../core/errors.ts';
import type { Store } from '../../../../core/store/store.ts';
import { articles, authors } from '../../../../schemas/bibliography.ts';
import { bibliographyProcessor } from '../../../../services/aggregate/bibliography/processor.ts';
import {
  articlesOf,
  author,
} from '../../../../services/aggregate/bibliography/queries/author-queries.ts';
import { citations, hIndex } from '../../../../services/graph/networks/career-queries.ts';
import {
  fieldNetwork,
  network,
  path,
} from '../../../../services/graph/networks/network-queries.ts';
import { Pipeline, type Event } from '../../../support/pipeline.ts';
import { bothStores } from '../../../support/stores.ts';
import { oracle } from './oracle.ts';

const MAX_AUTHORS = 3;
const ARTICLES = ['1', '2', '3', '4', '5', '6', '10', '__proto__', 'a:b', '{x}'];
const AUTHORS = ['p', 'q', 'r s', 't', 'u', 'v', 'w', 'constructor', '*'];

const one = fc.constantFrom;
const deleted = one(false, false, false, false, false, true);
const article = fc.record({
  id: one(...ARTICLES),
  year: one(null, 1998, 1999, 2000, 2001, 2002),
  authors: fc.array(one(...AUTHORS), { minLength: 1, maxLength: 4 }),
  fields: fc.subarray(['f', 'g']),
  references: fc.array(one(...ARTICLES), { maxLength: 6 }),
  deleted,
});
const event = fc.oneof(
  { weight: 5, arbitrary: article.map((row): Event => [articles, row]) },
  fc.record({ id: one(...AUTHORS), deleted: fc.boolean() }).map((row): Event => [authors, row]),
);
const reach = fc
  .tuple(one<number | 'all'>(0, 1, 2, 'all'), one(1, 3, 5, 100, 100), fc.boolean())
  .map(([depth, maxNodes, dated]) => ({ depth, maxNodes, ...(dated && { from: 1999, to: 2001 }) }));

const orNothing = <T>(asked: Promise<T>) =>
  asked.catch((error) => (error instanceof NotFound ? undefined : Promise.reject(error)));

/** Returns the features that the data gave occasion to check. */
async function compare(pipeline: Pipeline, sent: Event[], reaches) {
  const truth = oracle(sent, MAX_AUTHORS);
  const seen: string[] = [];

  async function checkNetwork(query, start: object, seeds: string[], reach) {
    const ask = (summary: boolean) => pipeline.ask(query, { ...start, ...reach, summary });
    if (seeds.length === 0) return expect(ask(false)).rejects.toThrow(NotFound);
    const found = (await ask(false)) as { nodes: { id: string }[] };
    const ids = found.nodes.map(({ id }) => id);
    const distance = truth.distances(seeds, reach.to);
    const within = [...distance.values()].filter((d) => reach.depth === 'all' || d <= reach.depth);
    expect(new Set(ids).size).toBe(ids.length);
    expect(ids.map((id) => distance.get(id))).toEqual(within.slice(0, reach.maxNodes));

    const { nodes, edges, triangles } = truth.among(ids, reach.from, reach.to);
    const truncated = within.length > reach.maxNodes;
    const placed = nodes.map((node) => ({ ...node, distance: distance.get(node.id) }));
    expect(found).toEqual({
      nodes: placed.map((node) => ({ ...node, name: expect.toBeOneOf([node.id, null]) })),
      edges,
      triangles,
      truncated,
    });
    const meanArticles = edges.reduce((sum, e) => sum + e.articles, 0) / (edges.length || 1);
    const counts = { nodes: nodes.length, edges: edges.length };
    expect(await ask(true)).toEqual({ ...counts, triangles, meanArticles, truncated });
    if (truncated) seen.push('truncation');
    if (triangles > 0) seen.push('triangles');
  }

  async function checkPath(source: string, target: string) {
    const steps = truth.distances([source]).get(target);
    const chain = (await orNothing(pipeline.ask(path, { source, target })))?.map(({ id }) => id);
    expect(chain && chain.length - 1).toBe(steps);
    if (!chain) return void seen.push('no path');
    expect([chain[0], chain.at(-1)]).toEqual([source, target]);
    chain.slice(1).forEach((id, i) => expect(truth.joint(chain[i], id)).not.toEqual([]));
    if (steps! > 2) seen.push('long paths');
  }

  await Promise.all([
    ...ARTICLES.map(async (article) => {
      const found = await orNothing(pipeline.ask(citations, { article }));
      expect(found).toEqual(truth.citations(article));
    }),
    ...AUTHORS.map(async (author, i) => {
      const career = await orNothing(pipeline.ask(hIndex, { author, from: 1997, to: 2003 }));
      expect(career).toEqual(truth.career(author, 1997, 2003));
      const seeds = truth.people.filter((id) => id === author);
      await checkNetwork(network, { author }, seeds, reaches[i % reaches.length]);
    }),
    ...reaches.map((r) => checkNetwork(fieldNetwork, { field: 'f' }, truth.authorsIn('f'), r)),
    ...truth.people.flatMap((a, i) => truth.people.slice(i).map((b) => checkPath(a, b))),
  ]);
  return seen;
}

describe.each(bothStores())('networks in the $store store', ({ settings }) => {
  test('every query equals the batch answer after any puts, replacements and deletes', async () => {
    const seen = new Set<string>();
    const step = fc.tuple(
      fc.array(event, { minLength: 4, maxLength: 10 }),
      fc.array(reach, { minLength: 3, maxLength: 3 }),
    );
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 4, maxLength: 5 }),
      async (steps) => {
        const pipeline = new Pipeline([bibliographyProcessor(MAX_AUTHORS)], settings());
        const sent: Event[] = [];
        try {
          for (const [events, reaches] of steps) {
            await pipeline.apply(events);
            sent.push(...events);
            for (const feature of await compare(pipeline, sent, reaches)) seen.add(feature);
          }
        } finally {
          await pipeline.close();
        }
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 8, endOnFailure: true });
    expect(seen).toEqual(new Set(['truncation', 'triangles', 'no path', 'long paths']));
  });
});

async function withPapers(...papers: object[]) {
  const pipeline = Pipeline.forTest([bibliographyProcessor()]);
  await pipeline.apply(papers.map((paper, n) => [articles, { id: `p${n}`, ...paper }]));
  return pipeline;
}

/** A store that answers reads in rounds, as a distant one would, and counts both. */
function metered(store: Store) {
  const meter = { rounds: 0, reads: 0 };
  let round: Promise<unknown> | undefined;
  let underWay: Promise<unknown>[] = [];
  const keyspace = (name: string) =>
    new Proxy(store.keyspace(name), {
      get:
        (views, method) =>
        (...args: unknown[]) => {
          meter.reads++;
          const reply = views[method](...args);
          underWay.push(reply);
          round ??= new Promise(setImmediate).then(() => {
            const replies = underWay;
            [round, underWay] = [undefined, []];
            meter.rounds++;
            return Promise.all(replies);
          });
          return round.then(() => reply);
        },
    });
  return { meter, store: { keyspace } as Store };
}

describe('the cost of a network', () => {
  const fan = (size: number) =>
    Array.from({ length: size }, (_, n) => [
      { authors: ['hub', `near${n}`] },
      { authors: [`near${n}`, `far${n}`] },
    ]).flat();

  test('a level of 200 authors takes three round trips', async () => {
    const { meter, store } = metered(await (await withPapers(...fan(200))).connection.store());
    const found = await network.ask(store, { author: 'hub', depth: 2, summary: true });
    expect(found.nodes).toBe(401);
    expect(meter.reads).toBeGreaterThan(400);
    expect(meter.rounds).toBeLessThanOrEqual(1 + 3 * 3);
  });

  test("a path to a hub is found without reading the hub's other articles", async () => {
    const { meter, store } = metered(await (await withPapers(...fan(200))).connection.store());
    expect(await path.ask(store, { source: 'far7', target: 'hub' })).toHaveLength(3);
    expect(meter.reads).toBeLessThan(50);
  });

  test("a path from a hub is found without reading its co-authors' articles", async () => {
    const { meter, store } = metered(await (await withPapers(...fan(200))).connection.store());
    expect(await path.ask(store, { source: 'hub', target: 'far7' })).toHaveLength(3);
    expect(meter.reads).toBeLessThan(250);
  });
});

test('of authors equally near, those with most joint articles are kept', async () => {
  const pipeline = await withPapers({ authors: ['a', 'b', 'z'] }, { authors: ['a', 'z'] });
  const found = await pipeline.ask(network, { author: 'a', maxNodes: 2 });
  expect(found).toMatchObject({ nodes: [{ id: 'a' }, { id: 'z' }], truncated: true });
});

test('an open period runs from the first article to the last citation', async () => {
  const pipeline = await withPapers(
    { authors: ['a'], year: 2001 },
    { authors: ['b'], year: 2003, references: ['p0'] },
    { authors: ['c'] },
  );
  const years = async (asked: object) =>
    (await pipeline.ask(hIndex, { author: 'a', ...asked })).map(({ year }) => year);
  expect(await years({})).toEqual([2001, 2002, 2003]);
  expect(await years({ from: 2002 })).toEqual([2002, 2003]);
  expect(await years({ to: 2002 })).toEqual([2001, 2002]);
  expect(await years({ from: 2010 })).toEqual([2010]);
  expect(await years({ author: 'c' })).toEqual([]);
  await expect(years({ from: 2002, to: 2001 })).rejects.toThrow('must not be later');
  await expect(years({ from: 1, to: 2001 })).rejects.toThrow('at most 200 years');
});

test('an open period that is too long is refused, not cut to years that say nothing', async () => {
  const pipeline = await withPapers(
    { authors: ['a', 'b'], year: 2001 },
    { authors: ['c'], year: 2999, references: ['p0'] },
  );
  await expect(pipeline.ask(hIndex, { author: 'a' })).rejects.toThrow('from 2001 to 2999');
  await expect(pipeline.ask(network, { author: 'a', from: 0 })).rejects.toThrow('from 0 to 2999');
  expect(await pipeline.ask(hIndex, { author: 'a', to: 2002 })).toHaveLength(2);
});

test('a network too large to list is refused, but can be summarised', async () => {
  const team = Array.from({ length: 150 }, (_, n) => `a${n}`);
  const pipeline = await withPapers({ authors: team, year: 2000 });
  const asked = { author: 'a0', from: 1801, to: 2000 };
  await expect(pipeline.ask(network, asked)).rejects.toThrow('too many to list');
  const summary = await pipeline.ask(network, { ...asked, summary: true });
  expect(summary).toMatchObject({ edges: 11_175, triangles: 551_300 });
});

test('a name stands for an author, unless several have it', async () => {
  const by = (id: string, name: string) => ({ authors: [{ id, name }, 'Third Name'], year: 2000 });
  const pipeline = await withPapers(
    by('1', 'One Name'),
    by('2', 'Same Name'),
    by('3', 'Same name'),
  );
  const questions = (who: string): Promise<unknown>[] => [
    pipeline.ask(author, { id: who }),
    pipeline.ask(articlesOf, { author: who }),
    pipeline.ask(hIndex, { author: who }),
    pipeline.ask(network, { author: who }),
    pipeline.ask(path, { source: '2', target: who }),
  ];
  const failures = (who: string) => Promise.all(questions(who).map((q) => q.catch((e) => e)));

  expect(await Promise.all(questions('one  NAME'))).toEqual(await Promise.all(questions('1')));
  for (const error of await failures('One')) expect(error).toBeInstanceOf(NotFound);
  for (const error of await failures('Same Name')) {
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toContain('\n  2 (1 article)\n  3 (1 article)');
  }
});
