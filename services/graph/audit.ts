/**
 * What `verify` checks of a graph. Nodes are numbered, and scores converge, in the order that events
 * happened to be fetched, so a replay's bytes differ. It must still find the same nodes and edges,
 * and stored scores that add up to their total and are as close to the true ones as they claim.
 */
import type { Processor } from '../../core/runtime/processor.ts';
import type { Difference } from '../../core/store/compare.ts';
import { scanAll } from '../../core/store/scan.ts';
import type { Reader } from '../../core/store/store.ts';
import { Graph } from './engine/graph.ts';
import { EXACT } from './engine/ranker.ts';
import { Solver } from './engine/solver.ts';
import { shareThread } from './engine/turn.ts';
import { keys, readSummary } from './keys.ts';

/** Half of a score's last stored digit. */
const HALF_DIGIT = 5e-10;
const WORST_SHOWN = 5;

export function audit(damping: number): NonNullable<Processor['audit']> {
  return {
    covers: (key) => [keys.ids, keys.rows, keys.scores, keys.summary].includes(key),
    async *differences(replayed, live) {
      const [expected, actual] = await Promise.all([Graph.load(replayed), Graph.load(live)]);
      for await (const { name, ours, theirs } of unmatched(expected, actual)) {
        yield differing(keys.rows, name, ours, theirs);
      }
      for await (const { name, ours, theirs } of unmatched(actual, expected)) {
        if (theirs === 0) yield differing(keys.rows, name, 0, ours);
      }
      yield* wrongRanks(expected, damping, live);
    },
  };
}

/** The pairs of one graph that have another number of rows behind them in the other. */
async function* unmatched(
  graph: Graph,
  other: Graph,
): AsyncGenerator<{ name: string; ours: number; theirs: number }> {
  const { ids } = graph;
  const numbers = Int32Array.from({ length: ids.size }, (_, node) => other.find(ids.idOf(node)));
  let seen = 0;
  for (const [from, to, ours] of graph.supported()) {
    const [source, target] = [numbers[from] ?? -1, numbers[to] ?? -1];
    const theirs = source < 0 || target < 0 ? 0 : other.supportOf(source, target);
    if (theirs !== ours) yield { name: `${ids.idOf(from)} -> ${ids.idOf(to)}`, ours, theirs };
    if (++seen % 10_000 === 0) await shareThread();
  }
}

async function* wrongRanks(
  graph: Graph,
  damping: number,
  live: Reader,
): AsyncGenerator<Difference> {
  const summary = await readSummary(live);
  const stored = (await scanAll(live, keys.scores, 'zset')) as Map<string, number>;
  const total = [...stored.values()].reduce((sum, score) => sum + Math.round(score * 1e9), 0) / 1e9;
  for (const [field, value] of [
    ['nodes', graph.nodes],
    ['edges', graph.edges],
    ['total', total],
  ] as const) {
    if (Math.abs(summary[field] - value) <= HALF_DIGIT + 1e-14 * value) continue;
    yield differing(keys.summary, field, value, summary[field]);
  }

  const solver = new Solver(graph, damping);
  await solver.sweepUntil(EXACT);
  const truth = new Map<string, number>();
  for (let node = 0; node < graph.ids.size; node++) {
    if (graph.has(node)) truth.set(graph.ids.idOf(node), solver.scores[node]!);
  }
  const gaps = [...new Set([...truth.keys(), ...stored.keys()])].map((id) => ({
    id,
    gap: Math.abs((truth.get(id) ?? 0) - (stored.get(id) ?? 0)),
  }));
  const distance = gaps.reduce((sum, { gap }) => sum + gap, 0);
  const needed = distance === 0 ? 0 : Math.min(2, (2 * distance) / total);

  const wrong = new Set(
    summary.behind ? [] : gaps.filter(({ id }) => truth.has(id) !== stored.has(id)),
  );
  if (!(needed <= summary.errorBound)) {
    yield differing(keys.summary, 'errorBound', `at least ${needed}`, summary.errorBound);
    const worst = gaps.sort((a, b) => b.gap - a.gap).slice(0, WORST_SHOWN);
    for (const score of worst) if (score.gap > distance / 100) wrong.add(score);
  }
  for (const { id } of wrong) {
    yield differing(keys.scores, id, truth.get(id)?.toFixed(9), stored.get(id));
  }
}

type Value = string | number | undefined;

function differing(key: string, name: string, expected: Value, actual: Value): Difference {
  return { key, name, expected: expected?.toString() ?? null, actual: actual?.toString() ?? null };
}
