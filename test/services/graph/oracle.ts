/** PageRank as the textbook has it: power iteration, with dangling nodes spread over all nodes. */
import { articles, authors } from '../../../schemas/bibliography.ts';
import { links } from '../../../schemas/links.ts';
import { talks, watchNext } from '../../../schemas/talks.ts';
import type { Event } from '../../support/pipeline.ts';

export interface Shape {
  nodes: Set<string>;
  edges: [string, string][];
}

export function shapeOf(nodes: Iterable<string>, pairs: [string, string][]): Shape {
  const distinct = new Map(pairs.filter(([a, b]) => a !== b).map((p) => [JSON.stringify(p), p]));
  return { nodes: new Set(nodes), edges: [...distinct.values()] };
}

/** The four graphs, straight from the latest rows. */
export function shapesOf(events: Event[], maxAuthors: number): Record<string, Shape> {
  const latest = (kind: Event[0]) => {
    const rows = events.filter(([k]) => k === kind).map(([, row]) => row as Record<string, never>);
    return [
      ...new Map(rows.map((row) => [String(kind.identity.map((f) => row[f])), row])).values(),
    ];
  };
  const live = (kind: Event[0]) => latest(kind).filter(({ deleted }) => !deleted);
  const among = (ids: string[], pairs: [string, string][]) =>
    shapeOf(
      ids,
      pairs.filter((pair) => pair.every((id) => ids.includes(id))),
    );
  const gone = latest(authors).flatMap(({ id, deleted }) => (deleted ? [id as string] : []));
  const teams = live(articles).map((article) => {
    const listed: string[] = article.authors;
    const members = listed.filter((id) => !gone.includes(id)).map((id) => `author:${id}`);
    if (article.venue) members.push(`venue:${article.venue as string}`);
    const pairs = members.flatMap((a) => members.map((b): [string, string] => [a, b]));
    const allowed = (pair: string[]) =>
      listed.length <= maxAuthors || pair.some((id) => id.startsWith('venue:'));
    return { members, pairs: pairs.filter(allowed) };
  });
  const linked = live(links).map(({ from, to }): [string, string] => [from, to]);
  return {
    collaboration: shapeOf(
      teams.flatMap((t) => t.members),
      teams.flatMap((t) => t.pairs),
    ),
    citations: among(
      live(articles).map(({ id }) => id),
      live(articles).flatMap(({ id, references }) =>
        (references as string[]).map((to): [string, string] => [id, to]),
      ),
    ),
    'watch-next': among(
      live(talks).map(({ id }) => id),
      live(watchNext).map(({ talk, next }) => [talk, next]),
    ),
    links: shapeOf(linked.flat(), linked),
  };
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
