import type { Pace } from '../control/control.ts';

const WINDOW_MS = 3000;

/** Measures a shard's pace over the last few seconds, since commits come in bursts. */
export class Meter {
  private readonly totals = { events: 0, commits: 0, busy: 0 };
  private lastCommit = performance.now();
  private readonly readings = [{ at: this.lastCommit, ...this.totals }];
  /** Outlasts the window, so that a quiet shard still tells how its commits went. */
  private commit?: number;

  /** Takes note of a commit that has just ended. */
  count(events: number, startedAt: number): void {
    this.lastCommit = performance.now();
    this.totals.events += events;
    this.totals.commits++;
    this.totals.busy += this.lastCommit - startedAt;
  }

  read(): Pace {
    const { readings, totals } = this;
    const at = performance.now();
    while (readings.length > 1 && at - readings[1]!.at >= WINDOW_MS) readings.shift();
    const first = readings[0]!;
    readings.push({ at, ...totals });
    const rate = ((totals.events - first.events) * 1000) / Math.max(at - first.at, 1);
    const commits = totals.commits - first.commits;
    if (commits > 0) this.commit = Math.round(((totals.busy - first.busy) / commits) * 100) / 100;
    const quiet = Math.round(at - this.lastCommit);
    return { rate: Math.round(rate * 10) / 10, quiet, commit: this.commit };
  }
}
