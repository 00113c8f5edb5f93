import type { Network } from './network.ts';

export interface Summary {
  nodes: number;
  edges: number;
  triangles: number;
  /** Joint articles per tie; 0 if there is none. */
  meanArticles: number;
  truncated: boolean;
}

export function summarise(network: Network): Summary {
  let [ends, articles] = [0, 0];
  const neighbours = network.members.map((_, place) => {
    const ties = network.tiesOf(place);
    ends += ties.size;
    for (const works of ties.values()) articles += works.length;
    return Uint32Array.from(ties.keys());
  });
  return {
    nodes: neighbours.length,
    edges: ends / 2,
    triangles: countTriangles(neighbours),
    meanArticles: ends && articles / ends,
    truncated: network.truncated,
  };
}

/**
 * Each edge is pointed at its end of higher degree. A triangle is then met only from its lowest
 * corner, and no node has more than √(2·edges) ways out, however large a hub it is.
 */
function countTriangles(neighbours: readonly Uint32Array[]): number {
  const upward = neighbours.map((own, node) =>
    own.filter((other) => (neighbours[other]!.length - own.length || other - node) > 0),
  );
  const reachedFrom = new Int32Array(neighbours.length).fill(-1);
  let triangles = 0;
  upward.forEach((own, node) => {
    for (const other of own) reachedFrom[other] = node;
    for (const other of own) {
      for (const third of upward[other]!) if (reachedFrom[third] === node) triangles++;
    }
  });
  return triangles;
}
