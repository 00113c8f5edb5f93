/**
 * Decides how much to compute and how much to write. A change is published at once, at a loose
 * bound; the bound is then tightened in slices so short that the next change hardly waits.
 *
 * Every step carries the summary that is true of the store after it. With stored scores s, the
 * ranks s / Σs are within 2·(‖r‖₁ / (1 - d) + ‖x - s‖₁) / Σs of the true ones.
 */
import type { Reader, Write } from '../../../core/store/store.ts';
import { readSummary, writeSummary, type Summary } from '../keys.ts';
import { Graph } from './graph.ts';
import type { Solver } from './solver.ts';
import { StoredScores } from './stored-scores.ts';
import { shareThread } from './turn.ts';

export const LOOSE = 0.01;
export const TIGHT = 1e-6;
/** Past the last stored digit. */
export const EXACT = 1e-11;
/** The solver and the lag in writing may each use this much of a bound. */
const SHARE = 0.4;
/** Covers floating-point error, which the solver keeps some orders of magnitude below it. */
const ROUNDING = 1e-9;
/** No two rankings are further apart. */
const FURTHEST = 2;

export interface Pacing {
  /** A graph with no more nodes and edges than this is solved exactly at every change. */
  smallGraph: number;
  /** Few enough for one commit, so that no reader sees scores without their total. */
  scoresPerStep: number;
  scoresPerRefinement: number;
  /** During a backlog, ranks would be out of date as soon as written; they are published this often. */
  backlogMs: number;
}

const PACING: Pacing = {
  smallGraph: 5000,
  scoresPerStep: 1000,
  scoresPerRefinement: 1000,
  backlogMs: 10_000,
};

export class Ranker {
  private readonly solver: Solver;
  private publishedAt = performance.now();

  private constructor(
    readonly graph: Graph,
    private readonly stored: StoredScores,
    private summary: Summary,
    private readonly pacing: Pacing,
  ) {
    this.solver = stored.solver;
  }

  static async load(views: Reader, damping: number, pacing = PACING): Promise<Ranker> {
    const [graph, summary] = await Promise.all([Graph.load(views), readSummary(views)]);
    return new Ranker(graph, await StoredScores.load(views, graph, damping), summary, pacing);
  }

  get refining(): boolean {
    return this.summary.behind === 1 || this.summary.errorBound > TIGHT;
  }

  async flush(backlog: boolean): Promise<Write[][]> {
    await shareThread();
    return [this.graph.save(), ...(await this.rank(backlog))];
  }

  private async rank(backlog: boolean): Promise<Write[][]> {
    const { disturbed } = this.solver;
    this.solver.disturbed = false;
    if (!disturbed && this.summary.behind === 0) {
      return this.refining && !backlog ? this.refine() : [];
    }
    if (backlog && performance.now() - this.publishedAt < this.pacing.backlogMs) {
      this.stored.look();
      return [[this.summarise(this.bound(), 1)]];
    }
    const steps = await this.publish(await this.solve());
    this.publishedAt = performance.now();
    return steps;
  }

  /** Returns the nodes to write. */
  private async solve(): Promise<number[]> {
    const { graph, solver, stored } = this;
    await solver.push(LOOSE * SHARE);
    if (graph.ids.size + graph.edges <= this.pacing.smallGraph) {
      await solver.sweepUntil(EXACT);
      stored.look();
      return stored.stale(0);
    }
    if (!solver.isWithin(LOOSE * SHARE)) await solver.sweepUntil((LOOSE * SHARE) / 4);
    const moved = stored.look();
    const stale = stored.stale(LOOSE * SHARE, this.summary.behind ? undefined : moved);
    if (stale.length < graph.nodes / 2) return stale;

    // A few more sweeps cost far less than writing most of the scores twice.
    await solver.sweepUntil(TIGHT * SHARE);
    stored.look();
    return stored.stale(TIGHT * SHARE);
  }

  /** Until the last step the offsets name the old graph, so the bound must hold for that one too. */
  private async publish(nodes: number[]): Promise<Write[][]> {
    const { stored } = this;
    const { scoresPerStep } = this.pacing;
    const [oldBound, start] = [this.summary.errorBound, stored.travelled];
    const steps: Write[][] = [];
    while (nodes.length > scoresPerStep) {
      const writes = stored.write(nodes.splice(-scoresPerStep));
      const fromOld = oldBound + this.inRanks(stored.travelled - start);
      steps.push([...writes, this.summarise(Math.max(fromOld, this.bound()), 1)]);
      await shareThread();
    }
    return [...steps, [...stored.write(nodes), this.summarise(this.bound(), 0)]];
  }

  private refine(): Write[][] {
    const { solver, stored } = this;
    if (!solver.hasSettled(TIGHT * SHARE)) {
      solver.sweepSlice();
      return [];
    }
    stored.look();
    const stale = stored.stale(TIGHT * SHARE, undefined, this.pacing.scoresPerRefinement);
    return [[...stored.write(stale), this.summarise(this.bound(), 0)]];
  }

  private bound(): number {
    const { graph, solver, stored } = this;
    if (graph.nodes === 0 && stored.total === 0) return 0;
    return this.inRanks(solver.error + Math.max(0, stored.drift));
  }

  /** How far apart two rankings can be, of which one is stored, if their scores are this far apart. */
  private inRanks(distance: number): number {
    const { total } = this.stored;
    return total > 0 ? (2 * distance) / total + ROUNDING : FURTHEST;
  }

  private summarise(bound: number, behind: 0 | 1): Write {
    const { nodes, edges } = this.graph;
    const [{ total }, { damping }] = [this.stored, this.solver];
    const errorBound = Math.min(bound, FURTHEST);
    return writeSummary((this.summary = { nodes, edges, total, errorBound, damping, behind }));
  }
}
