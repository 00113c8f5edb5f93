/** PageRank as the textbook has it: power iteration, with dangling nodes spread over all nodes. */
export interface Shape {
  nodes: Set<string>;
  edges: [string, string][];
}

export function shapeOf(nodes: Iterable<string>, pairs: [string, string][]): Shape {
  const distinct = new Map(pairs.filter(([a, b]) => a !== b).map((p) => [JSON.stringify(p), p]));
  return { nodes: new Set(nodes), edges: [...distinct.values()] };
}

export function trueRanks({ nodes, edges }: Shape, damping = 0.85): Map<string, number> {
  const ids = [...nodes];
  const index = new Map(ids.map((id, i) => [id, i]));
  const targets = ids.map((): number[] => []);
  for (const [from, to] of edges) targets[index.get(from)!].push(index.get(to)!);
  let ranks = ids.map(() => 1 / ids.length);
  for (let change = 1; change > 1e-13;) {
    const dangling = ranks.reduce((sum, rank, i) => sum + (targets[i].length ? 0 : rank), 0);
    const next = ids.map(() => (1 - damping + damping * dangling) / ids.length);
    targets.forEach((all, i) =>
      all.forEach((to) => (next[to] += (damping * ranks[i]) / all.length)),
    );
    change = next.reduce((sum, rank, i) => sum + Math.abs(rank - ranks[i]), 0);
    ranks = next;
  }
  return new Map(ids.map((id, i) => [id, ranks[i]]));
}

export function distance(a: Map<string, number>, b: Map<string, number>): number {
  const ids = [...new Set([...a.keys(), ...b.keys()])];
  return ids.reduce((sum, id) => sum + Math.abs((a.get(id) ?? 0) - (b.get(id) ?? 0)), 0);
}
