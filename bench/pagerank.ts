/** PageRank from scratch and edge by edge, beside igraph, which computes it anew for every change. */
import { ok } from 'node:assert';
import { EventEmitter, once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from '../core/connection.ts';
import { Publisher } from '../core/events/publisher.ts';
import { loadSettings } from '../core/settings.ts';
import type { Keyspace } from '../core/store/store.ts';
import { links } from '../schemas/links.ts';
import { Graph } from '../services/graph/engine/graph.ts';
import { LOOSE, TIGHT } from '../services/graph/engine/ranker.ts';
import { Solver } from '../services/graph/engine/solver.ts';
import { readSummary, type Summary } from '../services/graph/keys.ts';
import { pagerank as pagerankQuery } from '../services/graph/rank-queries.ts';
import { median, whole, type Benchmark, type Figure } from './benchmark.ts';
import { GeneratedGraph } from './generated-graph.ts';
import { tailrace, whileUp } from './programs.ts';
import { pythonPeer } from './python.ts';

const NAME = 'pagerank';
const RUNS = 3;
const EDGES_OF_EACH_SORT = 40;
/** Long enough for tightening to start, so that each edge finds the worker busy with the last. */
const PAUSE_MS = 40;
/** igraph's own tolerance. */
const PEER_ERROR = 1e-9;

export const pagerank: Benchmark = async (bench) => {
  const [nodes, edges] = bench.short ? [20_000, 200_000] : [200_000, 2_000_000];
  const graph = new GeneratedGraph(nodes, edges);
  const file = join(bench.folder, 'edges.txt');
  await writeFile(file, graph.text());
  await tailrace(bench, NAME, 'ingest', file);
  const drain = await tailrace(bench, NAME, 'up', '--only', 'links', '--until-idle');

  const servers = { kafka: bench.brokers.join(), redis: bench.redis.url };
  const settings = await loadSettings({ ...servers, namespace: NAME, topicPrefix: NAME });
  const connection = new Connection(settings);
  try {
    const store = await connection.store();
    const views = store.keyspace('links');
    const times = await whileUp(bench, NAME, 'links', () => addEdges(connection, views, graph));
    const scratch = await fromScratch(views);

    await writeFile(file, graph.text());
    const run = await pythonPeer('igraph-pagerank', ['igraph==1.0.0'], file, String(RUNS));
    const peer = JSON.parse(run.stdout) as { seconds: number[]; ranks: number[] };
    const { top, errorBound } = await pagerankQuery.ask(store, { graph: 'links', limit: 0 });
    const error = top.reduce((sum, { id, rank }) => sum + Math.abs(rank - peer.ranks[+id]!), 0);
    ok(top.length === nodes && error <= errorBound + PEER_ERROR, `the ranks differ by ${error}`);

    const theirs = 1000 * median(peer.seconds);
    const hub = Math.max(times.fromHub, times.toHub);
    return [
      sooner(`PageRank of ${whole(edges)} edges from scratch, ms`, scratch, theirs, 1),
      sooner('a new edge, from publishing it to Redis, ms', times.ordinary, theirs, 20),
      {
        measure: 'an edge on the largest hub, beside an ordinary one, ms',
        tailrace: hub.toFixed(1),
        ratio: `${(hub / times.ordinary).toFixed(1)}×`,
        target: '10× or less',
        met: hub <= 10 * times.ordinary,
      },
      { measure: 'back to a bound of 1e-6 after the last, ms', tailrace: whole(times.tightening) },
      { measure: 'the whole graph from Kafka to Redis, ms', tailrace: whole(1000 * drain.seconds) },
    ];
  } finally {
    await connection.close();
  }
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
  for (let run = 0; run < RUNS; run++) {
    const graph = await Graph.load(views);
    const start = performance.now();
    await new Solver(graph, 0.85).sweepUntil(TIGHT);
    times.push(performance.now() - start);
  }
  return median(times);
}

function sooner(measure: string, ours: number, theirs: number, atLeast: number): Figure {
  return {
    measure,
    tailrace: ours.toFixed(1),
    peer: theirs.toFixed(1),
    ratio: `${(theirs / ours).toFixed(1)}×`,
    target: `${atLeast}× or more`,
    met: theirs / ours >= atLeast,
  };
}
