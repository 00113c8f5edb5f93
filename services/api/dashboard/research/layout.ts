/**
 * Where each author is drawn. The forces run to rest before anything shows, over the ties of all
 * years, so nobody drifts and the slider moves no one.
 */
import {
  forceCollide,
  forceLink,
  forceManyBody,
  forceSimulation,
  forceX,
  forceY,
  type SimulationLinkDatum,
  type SimulationNodeDatum,
} from 'd3-force';
import type { Coauthors } from './snapshot.ts';

const TICKS = 300;

type Body = SimulationNodeDatum & { id: string };

export interface Point {
  x: number;
  y: number;
}

/** Within the unit square. Those in `before` start where they were, and are only nudged. */
export function layOut({ nodes, edges }: Coauthors, before?: Layout): Layout {
  const bodies = nodes.map(({ id }): Body => ({ id, ...before?.settled.get(id) }));
  const links = edges.map(({ source, target }): SimulationLinkDatum<Body> => ({ source, target }));
  forceSimulation(bodies)
    .stop()
    .alpha(before ? 0.1 : 1)
    .force(
      'ties',
      forceLink<Body, SimulationLinkDatum<Body>>(links)
        .id(({ id }) => id)
        .distance(70),
    )
    .force('apart', forceManyBody().strength(-260))
    .force('room', forceCollide(20))
    .force('x', forceX().strength(0.05))
    .force('y', forceY().strength(0.11))
    .tick(TICKS);

  const settled = new Map(bodies.map(({ id, x, y }) => [id, { x: x!, y: y! }]));
  const across = fitting(bodies.map(({ x }) => x!));
  const down = fitting(bodies.map(({ y }) => y!));
  return {
    settled,
    placeOf(id) {
      const { x, y } = settled.get(id)!;
      return { x: across(x), y: down(y) };
    },
  };
}

export interface Layout {
  settled: ReadonlyMap<string, Point>;
  placeOf(id: string): Point;
}

/** A small network keeps to the middle rather than stretching to the edges. */
function fitting(values: number[]): (value: number) => number {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return (value) => 0.5 + (value - (low + high) / 2) / Math.max(high - low, 240);
}

export interface Label extends Point {
  id: string;
  text: string;
}

/** Moves each in from the edges, and keeps those that then touch no earlier one. */
export function fitLabels(labels: readonly Label[], width: number): Label[] {
  const kept: Label[] = [];
  for (const label of labels) {
    const half = halfWidthOf(label);
    const x = Math.max(half, Math.min(width - half, label.x));
    const touches = (other: Label): boolean =>
      Math.abs(other.y - label.y) < 18 && Math.abs(other.x - x) < half + halfWidthOf(other);
    if (!kept.some(touches)) kept.push({ ...label, x });
  }
  return kept;
}

/** An estimate in pixels, with some room around it. */
function halfWidthOf({ text }: Label): number {
  return 3.1 * text.length + 6;
}
