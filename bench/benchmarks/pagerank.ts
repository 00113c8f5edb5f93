/** PageRank from scratch and edge by edge, beside igraph, which computes it anew for every change. */
import { ok } from 'node:assert';
import { EventEmitter, once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../../core/connection.ts';
import { Publisher } from '../../core/events/publisher.ts';
import type { Keyspace } from '../../core/store/store.ts';
import { links } from '../../schemas/links.ts';
import { Graph } from '../../services/graph/engine/graph.ts';
import { LOOSE, TIGHT } from '../../services/graph/engine/ranker.ts';
import { Solver } from '../../services/graph/engine/solver.ts';
import { readSummary, type Summary } from '../../services/graph/keys.ts';
import { pagerank as pagerankQuery } from '../../services/graph/rank-queries.ts';
import { GeneratedGraph } from '../data/graph.ts';
import type { Benchmark } from '../harness/bench.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { python } from '../peers/python.ts';
import { whole } from '../report/numbers.ts';
import { atMost, median } from '../report/reading.ts';

const SOLVES = 3;
const EDGES_OF_EACH_SORT = 40;
/** Long enough for tightening to start, so that each edge finds the worker busy with the last. */
const PAUSE_MS = 40;
/** igraph's own tolerance. */
const PEER_ERROR = 1e-9;

export const pagerank: Benchmark = async (bench) => {
  const [nodes, edges] = [bench.size(200_000), bench.size(2_000_000)];
  const graph = new GeneratedGraph(nodes, edges);
  const file = bench.path('edges.txt');
  await writeFile(file, graph.text());
  const pipeline = new Pipeline(bench);
  await pipeline.run('ingest', file);
  const drain = await pipeline.catchUp('links');

  return pipeline.connected(async (connection) => {
    const store = await connection.store();
    const views = store.keyspace('links');
    const up = pipeline.start('up', '--only', 'links');
    const times = await up.during(() => addEdges(connection, views, graph));
    const scratch = await fromScratch(views);

    await writeFile(file, graph.text());
    const run = await python('igraph-pagerank', file, String(SOLVES));
    const peer = JSON.parse(run.stdout) as { seconds: number[]; ranks: number[] };
    const { top, errorBound } = await pagerankQuery.ask(store, { graph: 'links', limit: 0 });
    const error = top.reduce((sum, { id, rank }) => sum + Math.abs(rank - peer.ranks[+id]!), 0);
    ok(top.length === nodes && error <= errorBound + PEER_ERROR, `the ranks differ by ${error}`);

    const beside = { name: 'igraph', value: 1000 * median(peer.seconds) };
    return {
      scratch: {
        measure: `${whole(edges)} edges from scratch, ms`,
        value: scratch,
        beside,
        goal: atMost(1),
      },
      edge: { measure: 'A new edge, ms', value: times.ordinary, beside, goal: atMost(1 / 20) },
      hub: {
        measure: 'An edge on the hub, ms',
        value: Math.max(times.fromHub, times.toHub),
        beside: { name: 'An ordinary edge', value: times.ordinary },
        goal: atMost(10),
      },
      tightening: {
        measure: 'Back to a bound of 10⁻⁶ after the last edge, ms',
        value: times.tightening,
      },
      drain: { measure: 'The whole graph from Kafka into Redis, ms', value: 1000 * drain.seconds },
    };
  });
};

/** Milliseconds, each the median for its sort of edge. */
async function addEdges(connection: Connection, views: Keyspace, graph: GeneratedGraph) {
  const publisher = new Publisher(await connection.topics());
  const publish = await publisher.topic(links);
  const commits = new EventEmitter();
  const unwatch = await views.watch(() => commits.emit('commit'));

  async function until(holds: (summary: Summary) => boolean): Promise<Summary> {
    for (;;) {
      const next = once(commits, 'commit');
      const summary = await readSummary(views);
      if (holds(summary)) return summary;
      await next;
    }
  }

  let { edges } = await readSummary(views);
  async function add(source: () => number, target: () => number): Promise<number> {
    await sleep(PAUSE_MS);
    const [from, to] = graph.add(source, target).map(String);
    const start = performance.now();
    edges++;
    publish({ from: from!, to: to!, deleted: false });
    const [{ errorBound }] = await Promise.all([
      until((s) => s.edges === edges),
      publisher.flush(),
    ]);
    ok(errorBound <= LOOSE, `an edge was published with a bound of ${errorBound}`);
    return performance.now() - start;
  }

  const [any, hub] = [graph.anyNode, () => 0];
  const [ordinary, fromHub, toHub]: [number[], number[], number[]] = [[], [], []];
  // This one waits for the worker to start.
  await add(any, any);
  for (let n = 0; n < EDGES_OF_EACH_SORT; n++) {
    fromHub.push(await add(hub, any));
    toHub.push(await add(any, hub));
    ordinary.push(await add(any, any));
  }
  const start = performance.now();
  await until(({ errorBound }) => errorBound <= TIGHT).finally(unwatch);
  const tightening = performance.now() - start;
  return { ordinary: median(ordinary), fromHub: median(fromHub), toHub: median(toHub), tightening };
}

/** As for igraph, the clock starts with the graph in memory. */
async function fromScratch(views: Keyspace): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < SOLVES; run++) {
    const graph = await Graph.load(views);
    const start = performance.now();
    await new Solver(graph, 0.85).sweepUntil(TIGHT);
    times.push(performance.now() - start);
  }
  return median(times);
}
