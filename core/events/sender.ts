/**
 * Publishing for a long-lived process with many callers. One flush is in flight at a time, and the
 * calls that come meanwhile share the next. A failure is that flush's alone: the next starts afresh.
 */
import { BadEvent, Busy } from '../errors.ts';
import type { Position } from '../log/log.ts';
import { MAX_RECORD_BYTES } from '../log/record-batch.ts';
import { partitionKey } from '../log/partition-key.ts';
import type { Kind, Vet } from './kind.ts';
import { Publisher } from './publisher.ts';
import type { Topics } from './topics.ts';

const MAX_QUEUED_BYTES = 16 * MAX_RECORD_BYTES;

/** Says which event of several is bad. */
export class BadEventAt extends BadEvent {
  constructor(
    readonly index: number,
    readonly reason: string,
  ) {
    super(`event ${index}: ${reason}`);
  }
}

interface Call {
  kind: Kind;
  events: object[];
}

export class Sender {
  private publisher?: Publisher;
  private gathering?: { calls: Call[]; sent: Promise<Position[]> };
  private inFlight: Promise<unknown> = Promise.resolve();
  private queuedBytes = 0;

  constructor(private readonly topics: () => Promise<Topics>) {}

  /**
   * Publishes all of the events or, if one is bad, none. Resolves once the log has them, to
   * positions that a view must reach to include them. Throws `Busy` while too much is waiting.
   */
  async send(kind: Kind, json: readonly unknown[], vet?: Vet): Promise<Position[]> {
    if (this.queuedBytes > MAX_QUEUED_BYTES) {
      throw new Busy('too many events are waiting for the log; try again shortly');
    }
    let bytes = 0;
    const events = json.map((fields, index) => {
      try {
        const event = kind.parse(fields);
        vet?.(kind, event);
        bytes += Publisher.sizeOf(kind, event);
        return event;
      } catch (error) {
        throw error instanceof BadEvent ? new BadEventAt(index, error.message) : error;
      }
    });
    if (events.length === 0) return [];

    this.gathering ??= this.gather();
    this.gathering.calls.push({ kind, events });
    this.queuedBytes += bytes;
    const positions = await this.gathering.sent.finally(() => (this.queuedBytes -= bytes));
    const topic = (await this.topics()).nameOf(kind);
    return positions.filter((position) => position.topic === topic);
  }

  /** Resolves when every call so far has been answered. */
  async idle(): Promise<void> {
    await this.inFlight;
  }

  private gather(): NonNullable<Sender['gathering']> {
    const calls: Call[] = [];
    const sent = this.inFlight.then(() => {
      this.gathering = undefined;
      return this.flush(calls);
    });
    this.inFlight = sent.catch(() => (this.publisher = undefined));
    return { calls, sent };
  }

  /** Resolves to the positions in the partitions that it wrote to. */
  private async flush(calls: Call[]): Promise<Position[]> {
    if (await this.publisher?.isOutdated()) this.publisher = undefined;
    const publisher = (this.publisher ??= new Publisher(await this.topics()));
    const before = new Map(publisher.positions().map((at) => [partitionKey(at), at.offset]));
    const publishers = await Promise.all(calls.map(({ kind }) => publisher.topic(kind)));
    calls.forEach(({ events }, i) => events.forEach(publishers[i]!));
    await publisher.flush();
    return publisher.positions().filter((at) => at.offset !== before.get(partitionKey(at)));
  }
}
