/** One owned shard at work: gathers fetched records into batches, and commits each in turn. */
import { Outbox } from '../../events/outbox.ts';
import type { Fetched, Log, Position } from '../../log/log.ts';
import { partitionKey } from '../../log/partition-key.ts';
import type { RecordCursor } from '../../log/record-batch.ts';
import type { Write } from '../../store/store.ts';
import type { Fence } from '../commit/fence.ts';
import { intoCommits } from '../commit/steps.ts';
import { cursorField, setControl, type Cursor } from '../control/control.ts';
import type { Input } from '../inputs.ts';
import type { Shard } from '../processor.ts';
import { Intake, ORIGIN_HEADER, type Strays } from './intake.ts';
import { Meter } from './meter.ts';
import { rejection } from './rejected-records.ts';

/** With a backlog, a batch grows for this long, so that a hot key is written once for many events. */
export const BATCH_AGE_MS = 1000;
/** How long to decode before letting commits and heartbeats have a turn. */
const TURN_MS = 2;
/** One compressed batch can hold millions of bad records. */
const MAX_HELD_REJECTS = 10_000;

/** Events that have been applied in memory, and the way to make that last. */
export interface Batch {
  /** Resolves to the positions that the views then include. */
  commit(): Promise<Position[]>;
}

export class ShardRunner implements Strays {
  readonly meter = new Meter();
  private readonly intakes = new Map<string, Intake>();
  private readonly outbox: Outbox;
  private shard?: Promise<Shard>;
  private committing: Promise<unknown> = Promise.resolve();
  /** The partitions in the batch so far, with the offset where each began. */
  private gathered = new Map<Intake, number>();
  private gatheringSince = 0;
  private rejects: Write[] = [];
  private readonly behind = new Set<Intake>();

  constructor(
    log: Log,
    private readonly fence: Fence,
    cursors: [Input, Cursor][],
    private readonly open: () => Promise<Shard>,
    /** As of the last flush, which may be a former owner's. */
    public refining: boolean,
  ) {
    this.outbox = new Outbox(log);
    for (const [input, cursor] of cursors) {
      this.intakes.set(partitionKey(input), new Intake(input, cursor, this));
    }
  }

  get loaded(): boolean {
    return this.shard !== undefined;
  }

  /** Reads the shard's state from the store, unless that has been done. */
  load(): Promise<Shard> {
    return (this.shard ??= this.open());
  }

  /** Applies the records, and yields a batch each time the shard fills. */
  async *apply(fetched: Fetched): AsyncGenerator<Batch> {
    const shard = await this.load();
    const intake = this.intakes.get(partitionKey(fetched))!;
    let turnStart = performance.now();
    for (const records of fetched.batches) {
      this.gather(intake);
      for (const _ of intake.read(records, shard)) {
        this.noteBacklog(intake, fetched);
        yield await this.cut();
        this.gather(intake);
      }
      if (performance.now() - turnStart < TURN_MS) continue;
      await this.outbox.room();
      turnStart = performance.now();
    }
    this.noteBacklog(intake, fetched);
  }

  /** Whether there is a batch, and no reason to let it grow. */
  isDue(stopping: boolean): boolean {
    if (this.gathered.size === 0) return this.refining && !stopping && this.behind.size === 0;
    const age = performance.now() - this.gatheringSince;
    return stopping || this.behind.size === 0 || age > BATCH_AGE_MS;
  }

  /** Ends the batch. Waits for the one before to be committed, which is what bounds memory. */
  async cut(): Promise<Batch> {
    const shard = await this.load();
    if (!shard.runsAhead) await this.committing;
    const [steps] = await Promise.all([shard.flush(this.behind.size > 0), this.committing]);
    // A stray must be safe in its own partition before the cursor moves past it here.
    await this.outbox.flush();

    const control: Record<string, string | null> = {};
    const positions: Position[] = [];
    let events = 0;
    for (const [{ input, cursor }, start] of this.gathered) {
      control[cursorField(input)] = JSON.stringify(cursor);
      positions.push({ topic: input.topic, partition: input.partition, offset: cursor.offset });
      events += cursor.offset - start;
    }
    if (this.refining !== Boolean(shard.refining)) {
      this.refining = !this.refining;
      control[`refining:${this.fence.shard}`] = this.refining ? '1' : null;
    }
    const last = [...(steps.at(-1) ?? []), ...setControl(control)];
    const commits = intoCommits([...steps.slice(0, -1), this.rejects, last], this.fence.commitSize);
    this.gathered = new Map();
    this.rejects = [];

    return {
      commit: async () => {
        const startedAt = performance.now();
        await (this.committing = this.fence.apply(commits));
        this.meter.count(events, startedAt);
        return positions;
      },
    };
  }

  get full(): boolean {
    return this.rejects.length >= MAX_HELD_REJECTS;
  }

  reject(input: Input, record: RecordCursor, reason: string): void {
    this.rejects.push(rejection(input, record, reason));
  }

  forward(input: Input, record: RecordCursor, key: string, partition: number): void {
    const { bytes, valueStart, valueEnd } = record;
    const value = valueStart < 0 ? null : bytes.subarray(valueStart, valueEnd);
    const origin = { [ORIGIN_HEADER]: `${input.partition}:${record.offset}` };
    this.outbox
      .writerFor(this.outbox.lane({ topic: input.topic, partition }), value?.length ?? 0)
      .add(Buffer.from(key), value, record.timestamp, origin);
  }

  private noteBacklog(intake: Intake, { end }: Fetched): void {
    if (intake.cursor.offset < end) this.behind.add(intake);
    else this.behind.delete(intake);
  }

  private gather(intake: Intake): void {
    if (this.gathered.size === 0) this.gatheringSince = performance.now();
    if (!this.gathered.has(intake)) this.gathered.set(intake, intake.cursor.offset);
  }
}
