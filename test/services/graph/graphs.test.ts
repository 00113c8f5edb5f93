import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../cli/demo/random.ts';
import { NotFound, UsageError } from '../../../core/errors.ts';
import { Control, CONTROL } from '../../../core/runtime/control/control.ts';
import type { Processor } from '../../../core/runtime/processor.ts';
import { waitForViews } from '../../../core/runtime/tasks/wait.ts';
import type { Write } from '../../../core/store/store.ts';
import { articles, authors } from '../../../schemas/bibliography.ts';
import { links } from '../../../schemas/links.ts';
import { talks, watchNext } from '../../../schemas/talks.ts';
import { Graph } from '../../../services/graph/engine/graph.ts';
import { keys, readSummary } from '../../../services/graph/keys.ts';
import { processors } from '../../../services/graph/processors.ts';
import { pagerank, rank, ranks } from '../../../services/graph/rank-queries.ts';
import { Pipeline, type Event } from '../../support/pipeline.ts';
import { bothStores } from '../../support/stores.ts';
import { distance, shapesOf, trueRanks } from './oracle.ts';

const named = (name: string) => processors.find((processor) => processor.name === name)!;
const link = (from: string | number, to: string | number): Event => [links, { from, to }];
const MAX_AUTHORS = 3;

const id = fc.constantFrom('a', 'b', 'c', 'd', '__proto__', '{x}');
const ids = fc.uniqueArray(id, { maxLength: 5 });
const deleted = fc.constantFrom(false, false, false, true);
const event = fc.oneof(
  ...(
    [
      [articles, { id, authors: ids, references: ids, venue: fc.option(id, { freq: 3 }), deleted }],
      [authors, { id, deleted: fc.boolean() }],
      [talks, { id, deleted }],
      [watchNext, { talk: id, next: id, deleted }],
      [links, { from: id, to: id, deleted }],
    ] as const
  ).map(([kind, fields]) => fc.record<object>(fields).map((row): Event => [kind, row])),
);

function generatedLinks(count: number, nodes: number): Event[] {
  const random = new Random(1);
  return Array.from({ length: count }, () => link(random.below(nodes), random.skewed(nodes)));
}

describe.each(bothStores())('graphs in the $store store', ({ settings }) => {
  const open = (...chosen: Processor[]) => Pipeline.forTest(chosen, settings());

  test('every graph follows its rows through updates, deletes and restarts', async () => {
    const configured = processors.map((processor) =>
      processor.name === 'collaboration'
        ? processor.configure!({ maxAuthors: MAX_AUTHORS })
        : processor,
    );
    const round = fc.tuple(
      fc.array(event, { minLength: 5, maxLength: 30, size: 'max' }),
      fc.boolean(),
    );
    const pipeline = open(...configured);
    const history: Event[] = [];
    for (const [events, restart] of fc.sample(round, { seed: 6, numRuns: 20 })) {
      history.push(...events);
      await pipeline.apply(events);
      for (const [graph, shape] of Object.entries(shapesOf(history, MAX_AUTHORS))) {
        const { nodes, edges, errorBound, top } = await pipeline.ask(pagerank, { graph, limit: 0 });
        expect({ graph, nodes, edges }).toEqual({
          graph,
          nodes: shape.nodes.size,
          edges: shape.edges.length,
        });
        const found = new Map(top.map((row) => [row.id, row.rank]));
        expect(distance(found, trueRanks(shape))).toBeLessThanOrEqual(errorBound);
        expect(errorBound).toBeLessThanOrEqual(1e-6);
      }
      if (restart) await pipeline.stop();
    }
    for (const processor of configured) expect(await pipeline.differences(processor)).toEqual([]);
  });

  test('equal ranks come in order of id, and a position agrees with the list', async () => {
    const pipeline = open(named('links'));
    await pipeline.apply([
      link('z', 'y'),
      link('y', 'x'),
      link('x', 'z'),
      link('b', 'b'),
      link('a', 'a'),
    ]);
    const { top } = await pipeline.ask(pagerank, { graph: 'links' });
    expect(top.map(({ id, score }) => [id, score])).toEqual([
      ['x', 1],
      ['y', 1],
      ['z', 1],
      ['a', 0.15],
      ['b', 0.15],
    ]);
    for (const [i, row] of top.entries()) {
      expect(await pipeline.ask(rank, { graph: 'links', id: row.id })).toMatchObject({
        ...row,
        position: i + 1,
      });
    }
    await expect(pipeline.ask(rank, { graph: 'links', id: 'q' })).rejects.toThrow(NotFound);
  });

  test('a change is published at the loose bound, and tightened by whoever owns the graph next', async () => {
    const links = named('links');
    const neverIdle: Processor = {
      ...links,
      async open(...args) {
        const shard = await links.open(...args);
        const [accept, flush] = [shard.accept.bind(shard), shard.flush.bind(shard)];
        let accepted = false;
        shard.accept = (...event) => ((accepted = true), accept(...event));
        shard.flush = async (backlog) =>
          accepted ? flush(backlog).finally(() => (accepted = false)) : [];
        return shard;
      },
    };
    const pipeline = open(neverIdle);
    await pipeline.publish(generatedLinks(10_000, 3000));
    await pipeline.settle();
    const positions = await pipeline.publish([link(2999, 'new')]);
    await waitForViews(pipeline.connection, [links], positions, { timeoutMs: 60_000 });
    await pipeline.stop();
    const views = await pipeline.keyspace();
    expect((await pipeline.ask(rank, { graph: 'links', id: 'new' })).errorBound).toSatisfy(
      (bound: number) => bound > 1e-6 && bound <= 0.01,
    );
    expect((await Control.read(views)).all('refining')).toHaveLength(1);
    expect(await pipeline.differences()).toEqual([]);

    pipeline.processors = [links];
    await pipeline.settle();
    expect((await readSummary(views)).errorBound).toBeLessThanOrEqual(1e-6);
    expect((await Control.read(views)).all('refining')).toEqual([]);
    expect(await pipeline.differences()).toEqual([]);
  });

  test('long lists add up to 1 while the graph keeps changing', async () => {
    const pipeline = open(named('links'));
    await pipeline.apply(generatedLinks(6000, 2500));
    for (let n = 0; n < 5; n++) {
      await pipeline.publish([link(`new-${n}`, n), link(n, `new-${n}`)]);
      const { top } = await pipeline.ask(pagerank, { graph: 'links', limit: 0 });
      expect(top.reduce((sum, row) => sum + row.rank, 0)).toBeCloseTo(1, 11);
    }
  });
});

describe('verify', () => {
  async function damaged(damage: (graph: Graph) => Write[]) {
    const pipeline = Pipeline.forTest([named('links')]);
    await pipeline.apply([link('a', 'b'), link('b', 'c'), link('c', 'a'), link('d', 'd')]);
    await pipeline.stop();
    const views = await pipeline.keyspace();
    await views.commit(damage(await Graph.load(views)), { key: CONTROL, expect: {} });
    return (await pipeline.differences()).map(({ key, name }) => `${key} ${name}`);
  }
  const scores = (names: string[], values: number[]): Write[] => [
    { op: 'setScores', key: keys.scores, names, values },
  ];
  const edge = (from: string, to: string, present: boolean) => (graph: Graph) => {
    graph.set(graph.numberOf(from), graph.numberOf(to), present);
    return graph.save();
  };

  test.each<[string, (graph: Graph) => Write[], string[]]>([
    ['nothing', () => [], []],
    [
      'a changed score',
      () => scores(['a'], [1.001]),
      ['summary total', 'summary errorBound', 'scores a'],
    ],
    [
      'scores that keep their total',
      () => scores(['a', 'b'], [1.2, 0.8]),
      ['summary errorBound', 'scores a', 'scores b'],
    ],
    [
      'a missing node',
      () => [{ op: 'removeScores', key: keys.scores, names: ['d'] }],
      ['summary total', 'summary errorBound', 'scores d'],
    ],
    ['a missing edge', edge('a', 'b', false), ['_pairs a -> b']],
    ['an extra edge', edge('a', 'e', true), ['_pairs a -> e']],
  ])('finds %s', async (_, damage, expected) => {
    expect((await damaged(damage)).sort()).toEqual(expected.sort());
  });
});

test('nodes have their names, and a crowded article is counted', async () => {
  const pipeline = Pipeline.forTest([
    named('collaboration').configure!({ maxAuthors: 2 }),
    named('citations'),
  ]);
  const by = (...names: string[]) => names.map((name, i) => ({ id: String(i), name }));
  await pipeline.apply([
    [
      articles,
      { id: 'p', title: 'Tides', venue: 'Seas', authors: by('A. One', 'B. Two', 'C. Three') },
    ],
    [articles, { id: 'q', authors: by('An One') }],
    [articles, { id: 'r', authors: by('An One') }],
    [authors, { id: '1', name: 'Be Two' }],
  ]);
  const { top, ...counts } = await pipeline.ask(pagerank, { graph: 'collaboration' });
  expect(counts).toMatchObject({ nodes: 4, edges: 6, crowdedArticles: 1 });
  expect(top.map(({ name }) => name)).toEqual(['Seas', 'An One', 'Be Two', 'C. Three']);
  expect(await pipeline.ask(rank, { graph: 'citations', id: 'p' })).toMatchObject({
    name: 'Tides',
  });
});

test('damping shapes the stored scores and those of a fixed number of rounds', async () => {
  const pipeline = Pipeline.forTest([named('links').configure!({ damping: 0.5 })]);
  await pipeline.apply([link('a', 'b'), link('b', 'c')]);
  const scores = async (iterations?: number) => {
    const rows = [];
    for await (const page of await pipeline.ask(ranks, { graph: 'links', iterations }))
      rows.push(...page);
    return Object.fromEntries(rows.map(({ id, score }) => [id, score]));
  };
  expect(await scores()).toEqual({ a: 0.5, b: 0.75, c: 0.875 });
  expect(await scores(0)).toEqual({ a: 1, b: 1, c: 1 });
  expect(await scores(2)).toEqual({ a: 0.5, b: 0.75, c: 1 });
});

test.each([{ damping: 1 }, { damping: '0.5' }, { maxAuthors: 10 }])(
  'links refuses the settings %j',
  (section) => {
    expect(() => named('links').configure!(section)).toThrow(UsageError);
  },
);
