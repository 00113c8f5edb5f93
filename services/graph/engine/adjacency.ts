/**
 * Each node's targets, as a span of one typed array. A span that fills moves to the end with twice
 * the room, so a change takes constant time, and `pack` puts the spans back in order for sweeps.
 */
import { grown } from '../../../core/state/grown.ts';

const FIRST_ROOM = 4;

export class Adjacency {
  starts = new Uint32Array(0);
  degrees = new Uint32Array(0);
  targets = new Uint32Array(0);
  private rooms = new Uint32Array(0);
  private end = 0;
  /** Up to here the spans are in the order of their nodes. */
  private packedEnd = 0;

  reserve(nodes: number): void {
    if (nodes <= this.starts.length) return;
    this.starts = grown(this.starts, nodes);
    this.degrees = grown(this.degrees, nodes);
    this.rooms = grown(this.rooms, nodes);
  }

  /** Returns the target's place in its span. */
  add(from: number, to: number): number {
    const place = this.degrees[from]!;
    if (place === this.rooms[from]) this.move(from, Math.max(FIRST_ROOM, place * 2));
    this.targets[this.starts[from]! + place] = to;
    this.degrees[from] = place + 1;
    return place;
  }

  /** The span's last target takes the place, and is returned. */
  remove(from: number, place: number): number {
    const start = this.starts[from]!;
    return (this.targets[start + place] = this.targets[start + --this.degrees[from]!]!);
  }

  /** Does nothing unless enough has moved to repay it. Places stay as they are. */
  pack(): void {
    if (this.end <= this.packedEnd * 1.25) return;
    const { starts, degrees, rooms, targets } = this;
    const edges = degrees.reduce((sum, degree) => sum + degree, 0);
    const packed = new Uint32Array(Math.ceil(edges * 1.25));
    let end = 0;
    for (let node = 0; node < starts.length; node++) {
      const start = starts[node]!;
      const degree = (rooms[node] = degrees[node]!);
      starts[node] = end;
      for (let i = start; i < start + degree; i++) packed[end++] = targets[i]!;
    }
    this.targets = packed;
    this.end = this.packedEnd = end;
  }

  private move(node: number, room: number): void {
    const start = this.starts[node]!;
    const degree = this.degrees[node]!;
    this.targets = grown(this.targets, this.end + room);
    if (degree > 0) this.targets.copyWithin(this.end, start, start + degree);
    this.starts[node] = this.end;
    this.rooms[node] = room;
    this.end += room;
  }
}
