/**
 * Publishes a workload, round after round, whatever happens to the servers. A round that fails is
 * sent again before the next, as a careful producer would, so the log may hold it twice.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { Unavailable } from '../../core/errors.ts';
import type { Position } from '../../core/log/log.ts';
import { partitionKey } from '../../core/log/partition-key.ts';
import type { Event, Pipeline } from '../support/pipeline.ts';
import type { Workload } from './workload.ts';

const PAUSE_MS = 50;

export class Feeder {
  /** What the log has acknowledged, in order. */
  readonly sent: Event[] = [];
  /** The outages that made it send a round again. */
  readonly failures: Unavailable[] = [];
  private readonly reached = new Map<string, Position>();
  private queue: Promise<unknown> = Promise.resolve();
  private feeding?: { stop: AbortController; done: Promise<void> };
  private closed = false;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly workload: Workload,
  ) {}

  start(): void {
    if (this.feeding) return;
    const stop = new AbortController();
    this.feeding = { stop, done: this.feed(stop.signal) };
    this.feeding.done.catch(() => {});
  }

  /** Resolves once the last round is in the log. Rejects if one failed for more than an outage. */
  async stop(): Promise<void> {
    const { feeding } = this;
    this.feeding = undefined;
    feeding?.stop.abort();
    await feeding?.done;
  }

  /** Gives up on a round that is still being tried. */
  async close(): Promise<void> {
    this.closed = true;
    await this.stop().catch(() => {});
  }

  /** Publishes between two rounds. Resolves to the positions that include all that has been sent. */
  send(events = this.workload.round()): Promise<Position[]> {
    const sending = this.queue.then(() => this.deliver(events));
    this.queue = sending.catch(() => {});
    return sending;
  }

  /** The rounds come ever more slowly, so that a slow machine leaves the oracles no mountain. */
  private async feed(signal: AbortSignal): Promise<void> {
    for (let rounds = 0; !signal.aborted; rounds++) {
      await this.send();
      await sleep(PAUSE_MS + rounds);
    }
  }

  private async deliver(events: Event[]): Promise<Position[]> {
    for (;;) {
      try {
        for (const at of await this.pipeline.publish(events))
          this.reached.set(partitionKey(at), at);
        this.sent.push(...events);
        return [...this.reached.values()];
      } catch (error) {
        if (!(error instanceof Unavailable) || this.closed) throw error;
        this.failures.push(error);
        await sleep(PAUSE_MS);
      }
    }
  }
}
