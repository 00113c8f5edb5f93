import type { Scored } from '../../../core/store/store.ts';
import type { Graph } from './graph.ts';
import { shareThread } from './turn.ts';

/** The classic batch job: every score starts at 1, and each round is worked out from the last. */
export async function scoresAfter(
  rounds: number,
  graph: Graph,
  damping: number,
): Promise<Scored[]> {
  graph.out.pack();
  const { starts, degrees, targets } = graph.out;
  const { size } = graph.ids;
  let scores = new Float64Array(size).fill(1);
  for (let round = 0; round < rounds; round++) {
    const next = new Float64Array(size).fill(1 - damping);
    for (let node = 0; node < size; node++) {
      const degree = degrees[node]!;
      const share = (damping * scores[node]!) / degree;
      for (let i = starts[node]!, end = i + degree; i < end; i++) next[targets[i]!]! += share;
    }
    scores = next;
    await shareThread();
  }
  return [...scores.keys()]
    .filter((node) => graph.has(node))
    .map((node) => ({ member: graph.ids.idOf(node), score: scores[node]! }));
}
