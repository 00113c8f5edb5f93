/**
 * The log port: partitioned, append-only topics. Both adapters move Kafka record batches as bytes,
 * so nothing above them makes an object per record, or knows which adapter it has.
 *
 * A method rejects with `Unavailable` when trying again may help, and with `Failure` when not.
 */
import type { Observable } from 'rxjs';
import type { RecordBatch } from './record-batch.ts';

/** What changes when a topic is made anew or gains partitions, while its name stays. */
export interface Edition {
  /** Absent where the log gives its topics none. */
  id?: string;
  partitions: number;
}

export interface Topic extends Edition {
  name: string;
  /** Whether the log may discard all but the last record of a key. */
  compacted: boolean;
}

export interface Partition {
  topic: string;
  partition: number;
}

/** A place in a partition: the offset of the next record to read. */
export interface Position extends Partition {
  offset: number;
}

export interface Extent extends Partition {
  /** The first offset that is still kept. */
  start: number;
  /** The offset after the last record that a reader may see. Open transactions lie beyond it. */
  end: number;
}

export interface Fetched extends Partition {
  /**
   * Whole batches in order, checksummed and decompressed. The first may begin before the offset
   * asked for, and offsets may have gaps. Transaction markers and aborted batches come with no
   * records, so that a reader still moves past them.
   */
  batches: RecordBatch[];
  /** As in `Extent`, at the time of the fetch. */
  end: number;
  /** The topic's, no older than the batches. Absent from a log whose topics never change. */
  edition?: Edition;
}

export interface FetchOptions {
  /** About how much to return in all. A batch larger than this still comes, alone. */
  maxBytes: number;
  /** How long to wait when every partition is at its end. A new record ends the wait. */
  waitMs: number;
}

/** A consumer group, which shares out shards. Partition p of every topic is in shard p % shards. */
export interface Group {
  name: string;
  topics: string[];
  shards: number;
}

export interface Membership {
  /** This member's shards, sorted, after each rebalance. A member keeps its own where it can. */
  assignments: Observable<number[]>;
  /** Shows offsets to other monitors. Nothing reads them back, so a failure is not reported. */
  mirror(positions: Position[]): Promise<void>;
  leave(): Promise<void>;
}

export interface Log {
  /** Those of the named topics that exist. */
  topics(names: string[]): Promise<Topic[]>;

  /** Creates the missing topics, to keep their records for good. Returns all, ready, in order. */
  ensureTopics(names: string[], partitions: number): Promise<Topic[]>;

  extents(partitions: Partition[]): Promise<Extent[]>;

  /**
   * Appends a batch from `BatchWriter`, which the log then owns, exactly once and durably.
   * Appends to one partition land in the order of the calls, and when one fails so do those
   * queued behind it. Resolves to the offset after the batch's last record.
   */
  append(to: Partition, batch: Buffer): Promise<number>;

  /**
   * Reads on from the positions, and returns only the partitions that had something. Earlier
   * positions are served first. Rejects with `OffsetOutOfRange` for one outside its extent.
   */
  fetch(from: Position[], options: FetchOptions): Promise<Fetched[]>;

  /** Absent from a log that has no group protocol. */
  join?(group: Group): Promise<Membership>;

  /** Also ends any fetch that is waiting. */
  close(): Promise<void>;
}
