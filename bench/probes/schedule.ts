/**
 * An open loop. Each event has a time at which it is due, whatever became of those before, and its
 * delay counts from then. So a stall shows in every event that it held up, and not only in one.
 */
import { setTimeout as sleep } from 'node:timers/promises';

export type Sample = [due: number, delay: number];

/** Milliseconds on a clock that all processes share. */
export function now(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

export interface Schedule {
  perSecond: number;
  /** How many events in all. It ends sooner on SIGTERM. */
  count: number;
  /** The least time between rounds of sending. */
  tickMs: number;
  send(this: void, n: number, due: number): void;
  /** Awaited after each round. */
  flush?(this: void): Promise<void>;
}

/** Says `started` on stderr as the first event falls due. */
export async function keep({ perSecond, count, tickMs, send, flush }: Schedule): Promise<void> {
  let stopped = false;
  process.on('SIGTERM', () => (stopped = true));
  console.error('started');
  const start = now();
  const dueAt = (n: number): number => start + (1000 * n) / perSecond;
  for (let n = 0; n < count;) {
    const [round, last] = [now(), stopped];
    for (; n < count && dueAt(n) <= round; n++) send(n, dueAt(n));
    await flush?.();
    if (last) return;
    const pause = Math.max(round + tickMs, dueAt(n)) - now();
    if (pause > 0) await sleep(Math.ceil(pause));
  }
}
