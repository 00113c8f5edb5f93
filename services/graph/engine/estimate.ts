/**
 * Estimates x = (1 - d) + d·Pᵀx, where P shares a node's score among its targets. The node count
 * does not appear, so a new node is a local change. A node without targets passes nothing on, and
 * x / Σx is then the textbook rank.
 *
 * Everything here keeps one invariant: `residuals` is r = (1 - d) + d·Pᵀx - x. The true scores are
 * then within ‖r‖₁ / (1 - d) of x, however the work was ordered and wherever it stopped.
 */
import { grown } from '../../../core/state/grown.ts';
import { Extrapolation } from './extrapolation.ts';
import type { Follower, Graph } from './graph.ts';
import { NodeQueue } from './node-queue.ts';

/** Rounding wears the invariant, so r is measured afresh after this many sweeps' worth of work. */
const SWEEPS_PER_MEASURE = 50;

/** Keeps the invariant as the graph changes. Making r small is the solver's part. */
export abstract class Estimate implements Follower {
  /** Whether the graph has changed since this was last cleared. */
  disturbed = false;
  protected residuals: Float64Array;
  /** ‖r‖₁ and Σx. Local changes keep them up to date; after a sweep they need a tally. */
  protected norm = 0;
  private sum = 0;
  protected tallied = false;
  protected readonly extrapolation = new Extrapolation();
  protected size: number;
  protected readonly unpushed = new NodeQueue();
  private readonly moved = new NodeQueue();
  protected allMoved = true;
  /** The nodes and edges visited since r was measured. */
  protected wear = 0;

  /** Follows the graph from any scores that are zero where there is no node. */
  constructor(
    protected readonly graph: Graph,
    readonly damping: number,
    public scores: Float64Array = new Float64Array(graph.ids.size),
  ) {
    this.size = scores.length;
    this.residuals = new Float64Array(this.size);
    this.unpushed.reserve(this.size);
    this.moved.reserve(this.size);
    this.measure();
    graph.follower = this;
  }

  /** At least the L1 distance from `scores` to the true scores. */
  get error(): number {
    this.tally();
    return Math.max(0, this.norm) / (1 - this.damping);
  }

  /** About Σx. No true score is below 1 - d. */
  get mass(): number {
    this.tally();
    return Math.max(this.sum, (1 - this.damping) * Math.max(1, this.graph.nodes));
  }

  /** Whether the ranks x / Σx are within this L1 distance of the true ones. */
  isWithin(bound: number): boolean {
    return 2 * this.error <= bound * this.mass;
  }

  /** The nodes whose scores may have changed since the last call; undefined if any may have. */
  takeMoved(): number[] | undefined {
    const moved = this.moved.takeAll();
    if (!this.allMoved) return moved;
    this.allMoved = false;
    return undefined;
  }

  nodeAdded(node: number): void {
    if (node >= this.size) {
      this.size = node + 1;
      this.scores = grown(this.scores, this.size);
      this.residuals = grown(this.residuals, this.size);
      this.unpushed.reserve(this.size);
      this.moved.reserve(this.size);
    }
    this.disturb();
    this.moved.add(node);
    this.owe(node, 1 - this.damping);
  }

  nodeRemoved(node: number): void {
    this.disturb();
    this.shift(node, -this.scores[node]!);
    this.owe(node, -this.residuals[node]!);
  }

  edgeAdded(from: number, to: number): void {
    this.repair(from, to, this.graph.out.degrees[from]! - 1, 1);
  }

  edgeRemoved(from: number, to: number): void {
    this.repair(from, to, this.graph.out.degrees[from]! + 1, -1);
  }

  /**
   * Scales the source's score with its degree, so that what each of its other targets gets stays the
   * same. Only the two ends then need mending, however many targets there are.
   */
  private repair(from: number, to: number, degreeBefore: number, sign: 1 | -1): void {
    const amount = (sign * this.scores[from]!) / Math.max(1, degreeBefore);
    this.disturb();
    if (amount === 0) return;
    if (degreeBefore > 0 && degreeBefore + sign > 0) {
      this.shift(from, amount);
      this.owe(from, -amount);
    }
    this.owe(to, this.damping * amount);
  }

  protected shift(node: number, amount: number): void {
    this.scores[node]! += amount;
    this.sum += amount;
    this.moved.add(node);
  }

  private owe(node: number, amount: number): void {
    const before = this.residuals[node]!;
    this.norm += Math.abs((this.residuals[node] = before + amount)) - Math.abs(before);
    this.unpushed.add(node);
    this.wear++;
  }

  private disturb(): void {
    this.disturbed = true;
    this.extrapolation.forget();
  }

  protected measureIfWorn(): void {
    if (this.wear > SWEEPS_PER_MEASURE * (this.graph.nodes + this.graph.edges)) this.measure();
  }

  /** Works r out from its definition. */
  private measure(): void {
    const { graph, scores, residuals, damping, size } = this;
    const { starts, degrees, targets } = graph.out;
    for (let node = 0; node < size; node++) {
      residuals[node] = graph.has(node) ? 1 - damping - scores[node]! : 0;
    }
    for (let node = 0; node < size; node++) {
      const degree = degrees[node]!;
      const share = (damping * scores[node]!) / degree;
      if (share === 0) continue;
      for (let i = starts[node]!, end = i + degree; i < end; i++) residuals[targets[i]!]! += share;
    }
    this.wear = 0;
    this.tallied = false;
    this.extrapolation.forget();
  }

  protected tally(): void {
    if (this.tallied) return;
    const { scores, residuals, size } = this;
    let norm = 0;
    let sum = 0;
    for (let node = 0; node < size; node++) {
      norm += Math.abs(residuals[node]!);
      sum += scores[node]!;
    }
    this.norm = norm;
    this.sum = sum;
    this.tallied = true;
  }
}
