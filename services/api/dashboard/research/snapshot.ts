/** A network as it stood at the end of a year. Its every year comes at once, so the slider asks nothing. */
import type { ResultOf } from '../server/answer.ts';

export type Coauthors = Extract<ResultOf<'network'>, { nodes: unknown[] }>;

export interface Person {
  id: string;
  name: string | null;
  articles: number;
  citations: number;
  hIndex: number;
  /** How many ties away from the author in the middle. */
  steps: number;
}

export interface Tie {
  source: string;
  target: string;
  articles: number;
}

export interface Snapshot {
  people: Person[];
  ties: Tie[];
}

/** Leaves out whoever was not within `depth` ties of `centre` by then. */
export function snapshotOf(
  { nodes, edges }: Coauthors,
  centre: string,
  depth: number,
  year: number | undefined,
): Snapshot {
  const ties = edges
    .map(({ source, target, articles, years }) => {
      const joint = year === undefined ? undefined : (years?.[year]?.articles ?? {});
      return { source, target, articles: joint ? Object.keys(joint).length : articles };
    })
    .filter(({ articles }) => articles > 0);

  const steps = new Map([[centre, 0]]);
  for (let step = 0; step < depth; step++) {
    for (const { source, target } of ties) {
      if (steps.get(source) === step && !steps.has(target)) steps.set(target, step + 1);
      if (steps.get(target) === step && !steps.has(source)) steps.set(source, step + 1);
    }
  }
  return {
    people: nodes
      .filter(({ id }) => steps.has(id))
      .map((node) => ({
        ...node,
        ...(year !== undefined && node.years?.[year]),
        steps: steps.get(node.id)!,
      })),
    ties: ties.filter(({ source, target }) => steps.has(source) && steps.has(target)),
  };
}
