/**
 * The processor API. A processor declares its inputs, and turns events into writes. It sees no log,
 * no offsets and no retries: the runtime commits each flush exactly once, and when in any doubt
 * drops the shard and opens it again from the store.
 */
import type { Kind } from '../events/kind.ts';
import type { Reader, Write } from '../store/store.ts';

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
  /** `stored` holds every earlier flush of this shard, whenever the runtime calls it. */
  open(stored: Reader, shard: number): Promise<Shard>;
}

export interface Shard {
  /** Takes one event in its normal form. Those with the same key come in the log's order. */
  accept(kind: Kind, event: object): void;
  /** Whether to flush before accepting more. */
  readonly full: boolean;
  /**
   * The writes for all that was accepted since the last flush, in steps. Either all steps are
   * applied or none, but readers may look between them, and within one that is very large.
   */
  flush(): Promise<Write[][]>;
}
