/**
 * How hard a large flush may press the store. Redis applies all that one connection has sent before
 * it turns to the next, so readers and live commits wait for whatever is in flight.
 *
 * On the main thread a flush sends one commit at a time, since the shards there overlap anyway. On
 * another thread it sends a few, so that neither side stands idle. But when it meets a commit of the
 * main thread's it drops to one, with pauses, and speeds up again once it meets none.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';

const MAX_IN_FLIGHT = 3;
/** As a multiple of the time that the last commit took. */
const PAUSE = 2;
const MAX_PAUSE_MS = 50;

const SHARED = "tailrace: the main thread's commits";
if (isMainThread) setEnvironmentData(SHARED, new SharedArrayBuffer(8));
/** A thread that was started before this module was loaded has none to give way to. */
const live = new Int32Array(
  (getEnvironmentData(SHARED) as SharedArrayBuffer | undefined) ?? new SharedArrayBuffer(8),
);
const [SENT, ANSWERED] = [0, 1];

export class Throttle {
  /** How many commits may be in flight. */
  window = 1;
  private answered = 0;
  private since = 0;

  /** Call at the start of a flush. */
  begin(): void {
    this.answered = Atomics.load(live, ANSWERED);
    this.since = performance.now();
  }

  /** Every commit's reply passes through here. */
  track<T>(reply: Promise<T>): Promise<T> {
    if (!isMainThread) return reply;
    Atomics.add(live, SENT, 1);
    return reply.finally(() => Atomics.add(live, ANSWERED, 1));
  }

  /** Await it after each reply that more commits follow. */
  async next(): Promise<void> {
    if (isMainThread) return;
    const met = Atomics.load(live, SENT) !== this.answered;
    this.window = met ? 1 : Math.min(this.window + 1, MAX_IN_FLIGHT);
    if (met) await sleep(Math.min(PAUSE * (performance.now() - this.since), MAX_PAUSE_MS));
    this.begin();
  }
}
