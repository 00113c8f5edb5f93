/**
 * Batches records on their way to the log. A partition's batch leaves when it is full, or as soon
 * as nothing else is in flight there, so one record goes at once. Only a bulk load, known by how much
 * one tick adds, waits a little for its batches to fill.
 *
 * After a failure nothing more is sent, since later records must not overtake lost ones.
 */
import { BatchWriter } from '../log/batch-writer.ts';
import type { Log, Partition, Position } from '../log/log.ts';
import { partitionKey } from '../log/partition-key.ts';

/** Well below the 1 MB that a topic accepts by default. */
const BATCH_BYTES = 512 * 1024;
const BULK_BYTES_PER_TICK = 16 * 1024;
const BULK_LINGER_MS = 50;
const MAX_BYTES_IN_FLIGHT = 8 * 1024 * 1024;

export interface Lane extends Position {
  readonly writer: BatchWriter;
  inFlight: number;
}

export class Outbox {
  /** When the current tick added its first record. Asking the clock for each would cost more. */
  now = 0;
  private readonly lanes = new Map<string, Lane>();
  private readonly sends = new Set<Promise<void>>();
  private bytesInFlight = 0;
  private bytesThisTick = 0;
  private lingering?: NodeJS.Timeout;
  private failure?: { error: unknown };

  constructor(private readonly log: Log) {}

  lane(to: Partition): Lane {
    const key = partitionKey(to);
    const lane = this.lanes.get(key) ?? {
      ...to,
      offset: 0,
      writer: new BatchWriter(),
      inFlight: 0,
    };
    this.lanes.set(key, lane);
    return lane;
  }

  /** The writer to add a record of about this size to, before the current tick ends. */
  writerFor(lane: Lane, bytes: number): BatchWriter {
    if (lane.writer.size + bytes > BATCH_BYTES) this.send(lane);
    if (this.bytesThisTick === 0) {
      this.now = Date.now();
      setImmediate(() => this.endTick());
    }
    this.bytesThisTick += bytes + 1;
    return lane.writer;
  }

  /** Resolves when more records may be added. */
  async room(): Promise<void> {
    await new Promise(setImmediate);
    while (this.bytesInFlight > MAX_BYTES_IN_FLIGHT) await Promise.race(this.sends);
    if (this.failure) throw this.failure.error;
  }

  /** Resolves once the log has every record added before the call. */
  async flush(): Promise<void> {
    for (const lane of this.lanes.values()) this.send(lane);
    await Promise.all(this.sends);
    if (this.failure) throw this.failure.error;
  }

  /** The offset after the last acknowledged record, in each partition written to. */
  positions(): Position[] {
    return [...this.lanes.values()]
      .filter(({ offset }) => offset > 0)
      .map(({ topic, partition, offset }) => ({ topic, partition, offset }));
  }

  private endTick(): void {
    const bulk = this.bytesThisTick > BULK_BYTES_PER_TICK;
    this.bytesThisTick = 0;
    if (bulk) this.lingering ??= setTimeout(() => this.depart(), BULK_LINGER_MS).unref();
    else if (!this.lingering) this.depart();
  }

  private depart(): void {
    this.lingering = undefined;
    for (const lane of this.lanes.values()) if (lane.inFlight === 0) this.send(lane);
  }

  private send(lane: Lane): void {
    if (lane.writer.count === 0) return;
    const batch = lane.writer.finish();
    if (this.failure) return;
    lane.inFlight++;
    this.bytesInFlight += batch.length;
    const sent = this.log
      .append({ topic: lane.topic, partition: lane.partition }, batch)
      .then(
        (offset) => void (lane.offset = offset),
        (error: unknown) => void (this.failure ??= { error }),
      )
      .then(() => {
        this.sends.delete(sent);
        this.bytesInFlight -= batch.length;
        if (--lane.inFlight === 0 && !this.lingering) this.send(lane);
      });
    this.sends.add(sent);
  }
}
