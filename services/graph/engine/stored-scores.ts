/**
 * The scores s as the store holds them. Writing a score costs a thousand times more than computing
 * it, so s lags behind the solver's x, and ‖x - s‖₁ is kept to say by how much.
 */
import { grown } from '../../../core/state/grown.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { keys } from '../keys.ts';
import type { Graph } from './graph.ts';
import { Solver } from './solver.ts';
import { shareThread } from './turn.ts';

/** Scores are stored as whole billionths, so their total never drifts and true ties come out equal. */
const SCALE = 1e9;

export class StoredScores {
  /** Σ|x - s|, as of the last `look`. */
  drift = 0;
  /** Σ|s' - s| over every write so far. */
  travelled = 0;
  private billionths = 0;
  /** By node: its part of `drift`. */
  private gaps = new Float64Array(0);
  private cursor = 0;

  private constructor(
    private readonly graph: Graph,
    readonly solver: Solver,
    /** Zero for a node that is not stored. */
    private scores: Float64Array,
  ) {
    for (const score of scores) this.billionths += Math.round(score * SCALE);
  }

  /** Starts a solver from the stored scores, which are all the state that it needs. */
  static async load(stored: Reader, graph: Graph, damping: number): Promise<StoredScores> {
    const scores = new Float64Array(graph.ids.size);
    let cursor: string | undefined;
    do {
      const page = await stored.scan(keys.scores, 'zset', cursor);
      for (const { name, value } of page.entries) {
        const node = graph.ids.lookUp(name);
        if (node >= 0 && Number.isFinite(value)) scores[node] = value as number;
      }
      cursor = page.cursor;
      await shareThread();
    } while (cursor !== undefined);
    const start = scores.map((score, node) => (graph.has(node) ? score : 0));
    return new StoredScores(graph, new Solver(graph, damping, start), scores);
  }

  get total(): number {
    return this.billionths / SCALE;
  }

  /** Brings `drift` up to date. Returns the nodes that had moved, or undefined if any may have. */
  look(): number[] | undefined {
    const { size } = this.graph.ids;
    this.scores = grown(this.scores, size);
    const gaps = (this.gaps = grown(this.gaps, size));
    const moved = this.solver.takeMoved();
    if (moved) {
      for (const node of moved) this.remeasure(node);
      return moved;
    }
    let drift = 0;
    for (let node = 0; node < size; node++) {
      drift += gaps[node] = Math.abs(this.wanted(node) - this.scores[node]!);
    }
    this.drift = drift;
    return undefined;
  }

  /**
   * The nodes to write for the ranks to be within `bound` of the solver's, new and removed nodes
   * among them. Without `candidates` it looks at every node, going on from where it last stopped.
   */
  stale(bound: number, candidates?: number[], limit = Infinity): number[] {
    const { graph, gaps } = this;
    const allowed = (bound * this.solver.mass) / 2;
    const perNode = allowed / Math.max(1, graph.nodes);
    if (candidates) {
      const found = candidates.filter((node) => this.isStale(node, perNode));
      if (found.reduce((left, node) => left - gaps[node]!, this.drift) <= allowed) return found;
    }
    const found: number[] = [];
    const { size } = graph.ids;
    for (let seen = 0; seen < size && found.length < limit; seen++) {
      if (++this.cursor >= size) this.cursor = 0;
      if (this.isStale(this.cursor, perNode)) found.push(this.cursor);
    }
    return found;
  }

  write(nodes: readonly number[]): Write[] {
    const { graph, scores } = this;
    const [names, values, removed]: [string[], number[], string[]] = [[], [], []];
    for (const node of nodes) {
      const score = rounded(this.wanted(node));
      this.billionths += Math.round(score * SCALE) - Math.round(scores[node]! * SCALE);
      this.travelled += Math.abs(score - scores[node]!);
      scores[node] = score;
      this.remeasure(node);
      if (score === 0) removed.push(graph.ids.idOf(node));
      else values[names.push(graph.ids.idOf(node)) - 1] = score;
    }
    const writes: Write[] = [];
    if (names.length > 0) writes.push({ op: 'setScores', key: keys.scores, names, values });
    if (removed.length > 0) writes.push({ op: 'removeScores', key: keys.scores, names: removed });
    return writes;
  }

  private isStale(node: number, allowedGap: number): boolean {
    const score = this.scores[node]!;
    if (this.graph.has(node) === (score === 0)) return true;
    return this.gaps[node]! > allowedGap && rounded(this.wanted(node)) !== score;
  }

  /** No true score is below 1 - d, so raising x to that only brings it closer. */
  private wanted(node: number): number {
    const { scores, damping } = this.solver;
    return this.graph.has(node) ? Math.max(scores[node]!, 1 - damping) : 0;
  }

  private remeasure(node: number): void {
    const gap = Math.abs(this.wanted(node) - this.scores[node]!);
    this.drift += gap - this.gaps[node]!;
    this.gaps[node] = gap;
  }
}

function rounded(score: number): number {
  return Math.round(score * SCALE) / SCALE;
}
