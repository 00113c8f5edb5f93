/**
 * The processor API. A processor declares its inputs, and turns events into writes. It sees no log,
 * no offsets and no retries: the runtime commits each flush exactly once, and when in any doubt
 * drops the shard and opens it again from the store.
 */
import type { AvroInput } from '../events/avro/input.ts';
import type { Kind, Vet } from '../events/kind.ts';
import type { Partition } from '../log/log.ts';
import type { RecordCursor } from '../log/record-batch.ts';
import type { Difference } from '../store/compare.ts';
import type { Keyspace, Reader, Write } from '../store/store.ts';

export interface Processor {
  /** Names its keyspace and its consumer group. */
  readonly name: string;
  /** Raise it when what is stored changes shape or meaning; the views are then rebuilt. */
  readonly version: number;
  /** The settings that shaped what is stored, as JSON. Changing them needs a rebuild. */
  readonly settings?: unknown;
  readonly inputs: readonly Kind[];
  /**
   * A partitioned processor has a shard for each partition number, and shards share keys only
   * through counts, tallies and members. Any other has one shard, which sees every event.
   */
  readonly partitioned: boolean;
  /** In a long run, the thread that it shares, so that its heavy work delays no live events. */
  readonly thread?: string;
  /** `stored` holds every earlier flush of this shard, whenever the runtime calls it. */
  open(stored: Reader, shard: number): Promise<Shard>;

  /** The processor under its section of the config file. Throws `UsageError` for a wrong one. */
  configure?(section: Record<string, unknown>): Processor;
  /** A chore that the owner does on a timer in a long run, outside its commits. */
  readonly upkeep?: { everyMs: number; run(keyspace: Keyspace): Promise<void> };
  /** For keys that do not follow byte for byte from the log, `verify` asks this instead. */
  readonly audit?: {
    covers(key: string): boolean;
    differences(replayed: Keyspace, live: Keyspace): AsyncIterable<Difference>;
  };
}

export interface Shard {
  /** Sees each event before `accept` does. The record of one that it refuses is a reject. */
  readonly vet?: Vet;
  /** Takes one event in its normal form. Those with the same key come in the log's order. */
  accept(kind: Kind, event: object): void;
  /** Says where an event was read, for a shard that may reject it. `record` moves on afterwards. */
  locate?(event: object, from: Partition, record: RecordCursor): void;
  /**
   * A short cut past `accept` for a record in the kind's own Avro schema, of which nothing has been
   * checked, not even that its key belongs to this shard. Returns false, with nothing changed, to
   * have it go the long way.
   */
  acceptEncoded?(kind: Kind, avro: AvroInput, recordTime: number): boolean;
  /** Whether to flush before accepting more. */
  readonly full: boolean;
  /**
   * Whether the views, though they include every event flushed, could still be made more precise.
   * While no events come, the shard is then flushed again and again until they cannot.
   */
  readonly refining?: boolean;
  /**
   * Whether it may be flushed while the store is still taking its last flush, so that both work at
   * once. It must then remember what that flush wrote, of which `stored` may show any part.
   */
  readonly runsAhead?: boolean;
  /**
   * The writes for all that was accepted since the last flush, in steps. Either all steps are
   * applied or none, but readers may look between them, and within one that is very large. The
   * last step, unless it is very large, is committed together with the offsets.
   *
   * `backlog` says that more events are waiting, so a shard may put work off and be `refining`.
   */
  flush(backlog: boolean): Promise<Write[][]>;
}
