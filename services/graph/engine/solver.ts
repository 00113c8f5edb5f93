/**
 * Brings an estimate closer by pushing residuals: a node takes its own into its score, and passes
 * the damped amount on to its targets. That keeps the invariant, so the work can stop anywhere.
 */
import { Estimate } from './estimate.ts';
import { shareThread } from './turn.ts';

/** Work is counted in nodes and edges visited. These take a millisecond or two. */
const PUSH_SLICE = 100_000;
const SWEEP_SLICE = 300_000;

export class Solver extends Estimate {
  /** Where the sweep under way has got to. */
  private cursor = 0;

  /** As `isWithin`, but only between sweeps, when nodes that ought to tie have been treated alike. */
  hasSettled(bound: number): boolean {
    return this.cursor === 0 && this.isWithin(bound);
  }

  /**
   * Pushes residuals outwards from where the graph changed. A node is worth pushing when its
   * residual is large for its degree, so a hub waits until it has enough to give. Pushing jumps
   * about in memory, so past a quarter of a sweep's work it gives up.
   */
  async push(bound: number): Promise<void> {
    const visits = this.graph.nodes + this.graph.edges;
    this.measureIfWorn();
    const perEdge = (bound * this.mass * (1 - this.damping)) / (2 * visits);
    for (let left = visits / 4; left > 0 && this.unpushed.size > 0; left -= PUSH_SLICE) {
      this.pushSlice(perEdge, Math.min(left, PUSH_SLICE));
      await shareThread();
    }
  }

  async sweepUntil(bound: number): Promise<void> {
    while (!this.hasSettled(bound)) {
      this.sweepSlice();
      await shareThread();
    }
  }

  /** Goes on pushing every node in turn, which is Gauss-Seidel's method. */
  sweepSlice(): void {
    if (this.cursor === 0) this.beginSweep();
    const { scores, residuals, damping, size } = this;
    const { starts, degrees, targets } = this.graph.out;
    let node = this.cursor;
    let work = 0;
    for (; node < size && work < SWEEP_SLICE; node++) {
      const residual = residuals[node]!;
      const degree = degrees[node]!;
      residuals[node] = 0;
      scores[node]! += residual;
      const share = (damping * residual) / degree;
      for (let i = starts[node]!, end = i + degree; i < end; i++) residuals[targets[i]!]! += share;
      work += degree + 1;
    }
    this.cursor = node < size ? node : 0;
    this.wear += work;
    this.allMoved = true;
    this.tallied = false;
  }

  private pushSlice(perEdge: number, slice: number): void {
    const { residuals, unpushed, damping } = this;
    const { starts, degrees, targets } = this.graph.out;
    let { norm } = this;
    let work = 0;
    for (; work < slice && unpushed.size > 0; work++) {
      const node = unpushed.take();
      const residual = residuals[node]!;
      const degree = degrees[node]!;
      if (Math.abs(residual) <= perEdge * (degree + 1)) continue;
      residuals[node] = 0;
      norm -= Math.abs(residual);
      this.shift(node, residual);
      const share = (damping * residual) / degree;
      for (let i = starts[node]!, end = i + degree; i < end; i++) {
        const target = targets[i]!;
        const before = residuals[target]!;
        const after = Math.abs((residuals[target] = before + share));
        norm += after - Math.abs(before);
        if (after > perEdge * (degrees[target]! + 1)) unpushed.add(target);
      }
      work += degree;
    }
    this.norm = norm;
    this.wear += work;
  }

  private beginSweep(): void {
    this.unpushed.takeAll();
    this.graph.out.pack();
    this.measureIfWorn();
    this.tally();
    this.extrapolation.apply(this.scores, this.residuals, this.size, this.norm);
  }
}
