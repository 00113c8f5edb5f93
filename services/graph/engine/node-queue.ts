import { grown } from '../../../core/state/grown.ts';

/** Nodes, first in first out, each in the queue at most once. */
export class NodeQueue {
  private queued = new Uint8Array(0);
  private nodes: number[] = [];
  private head = 0;

  get size(): number {
    return this.nodes.length - this.head;
  }

  reserve(nodes: number): void {
    this.queued = grown(this.queued, nodes);
  }

  add(node: number): void {
    if (this.queued[node] === 1) return;
    this.queued[node] = 1;
    this.nodes.push(node);
  }

  /** The queue must not be empty. */
  take(): number {
    const node = this.nodes[this.head++]!;
    this.queued[node] = 0;
    if (this.head * 2 >= this.nodes.length + 1024) {
      this.nodes = this.nodes.slice(this.head);
      this.head = 0;
    }
    return node;
  }

  takeAll(): number[] {
    const nodes = this.nodes.slice(this.head);
    for (const node of nodes) this.queued[node] = 0;
    this.nodes = [];
    this.head = 0;
    return nodes;
  }
}
