/** Starts the probes, and reads the delays that they print. */
import { ok } from 'node:assert';
import type { Bench } from '../harness/bench.ts';
import type { Pipeline } from '../harness/pipeline.ts';
import { Program } from '../harness/program.ts';
import { now, type Sample } from './schedule.ts';

export const LIVE_RATE = 20_000;

/** A stretch of the clock that the probes use. */
export type Period = [start: number, end: number];

export function reader(bench: Bench, titleKeys: string): Program {
  return Program.script('probes/reader', bench.redisUrl, titleKeys);
}

/** Publishes to the pipeline's topic, and watches the keys of whichever system reads that. */
export function liveRatings(pipeline: Pipeline, titleKeys: string, count = Infinity): Program {
  const settings = JSON.stringify(pipeline.settings);
  return Program.script('probes/live-ratings', settings, titleKeys, LIVE_RATE, count);
}

export async function periodOf(work: () => Promise<unknown>): Promise<Period> {
  const start = now();
  await work();
  return [start, now()];
}

/** In milliseconds. */
export class Delays {
  private constructor(private readonly samples: Sample[]) {
    ok(samples.length > 0, 'the probe took no samples');
  }

  /** Waits for the probe to end. */
  static async of(probe: Program): Promise<Delays> {
    return new Delays(JSON.parse((await probe.finished()).stdout) as Sample[]);
  }

  /** Of the events that were due in the period, however late they were seen. */
  within([start, end]: Period): Delays {
    return new Delays(this.samples.filter(([due]) => due >= start && due < end));
  }

  /** Of the events that were due so long after the first, or later. */
  after(seconds: number): Delays {
    const first = this.samples.reduce((least, [due]) => Math.min(least, due), Infinity);
    return this.within([first + 1000 * seconds, Infinity]);
  }

  percentile(percent: number): number {
    const sorted = Float64Array.from(this.samples, ([, delay]) => delay).sort();
    return sorted[Math.ceil((percent / 100) * sorted.length) - 1]!;
  }
}
