import type { Pace } from './control.ts';

const WINDOW_MS = 3000;

/** Measures a shard's pace over the last few seconds, since commits come in bursts. */
export class Meter {
  private total = 0;
  private lastCommit = performance.now();
  private readonly readings = [{ at: this.lastCommit, total: 0 }];

  count(events: number): void {
    this.total += events;
    this.lastCommit = performance.now();
  }

  read(): Pace {
    const { readings, total } = this;
    const at = performance.now();
    while (readings.length > 1 && at - readings[1]!.at >= WINDOW_MS) readings.shift();
    const first = readings[0]!;
    readings.push({ at, total });
    const rate = ((total - first.total) * 1000) / Math.max(at - first.at, 1);
    return { rate: Math.round(rate * 10) / 10, quiet: Math.round(at - this.lastCommit) };
  }
}
