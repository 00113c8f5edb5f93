/** Reads one partition's records into events. Each is applied, forwarded, rejected or a repeat. */
import { BadEvent } from '../../errors.ts';
import { partitionOfKey } from '../../events/record-key.ts';
import { MAX_RECORD_BYTES, type RecordBatch, type RecordCursor } from '../../log/record-batch.ts';
import type { Cursor } from '../control/control.ts';
import type { Input } from '../inputs.ts';
import type { Shard } from '../processor.ts';

/** On a forwarded copy: `PARTITION:OFFSET` of the record that it was copied from. */
export const ORIGIN_HEADER = 'tailrace-origin';

/** Where records go that this partition cannot apply. The cursor is valid only during the call. */
export interface Strays {
  /** Whether to commit the rejects so far before taking more. */
  readonly full: boolean;
  reject(input: Input, record: RecordCursor, reason: string): void;
  /** For a record that another producer put here, though its key belongs in `partition`. */
  forward(input: Input, record: RecordCursor, key: string, partition: number): void;
}

export class Intake {
  constructor(
    readonly input: Input,
    /** Moves as records are read. */
    readonly cursor: Cursor,
    private readonly strays: Strays,
  ) {}

  /**
   * Feeds the shard the batch's records from the cursor up to `until`. Pauses whenever the shard is
   * full, with the cursor just after the last record fed.
   */
  *read(batch: RecordBatch, shard: Shard, until = Infinity): Generator<void> {
    const { cursor } = this;
    const end = Math.min(batch.nextOffset, until);
    if (end <= cursor.offset) return;
    const record = batch.records();
    cursor.checksum = batch.checksum;
    while (this.readUntilFull(record, shard, end)) yield;
    cursor.offset = end;
  }

  private readUntilFull(record: RecordCursor, shard: Shard, end: number): boolean {
    const { cursor } = this;
    while (record.next() && record.offset < end) {
      if (record.offset < cursor.offset) continue;
      cursor.offset = record.offset + 1;
      this.feed(record, shard);
      if (shard.full || this.strays.full) return true;
    }
    return false;
  }

  private feed(record: RecordCursor, shard: Shard): void {
    const { input } = this;
    if (record.flaw !== undefined) return this.strays.reject(input, record, record.flaw);
    const origin = record.header(ORIGIN_HEADER);
    let event: object;
    try {
      if (origin === undefined && shard.acceptEncoded) {
        const avro = input.codec.open(record.bytes, record.valueStart, record.valueEnd);
        if (avro && shard.acceptEncoded(input.kind, avro, record.timestamp)) return;
      }
      event = this.decode(record);
      shard.vet?.(input.kind, event);
    } catch (error) {
      if (!(error instanceof BadEvent)) throw error;
      return this.strays.reject(input, record, error.message);
    }
    const key = input.kind.keyOf(event);
    const partition = partitionOfKey(key, input.of.partitions);
    if (partition !== input.partition) this.strays.forward(input, record, key, partition);
    else if (origin === undefined || !this.isRepeatedCopy(origin)) {
      shard.locate?.(event, input, record);
      shard.accept(input.kind, event);
    }
  }

  private decode(record: RecordCursor): object {
    const { kind } = this.input;
    const { bytes } = record;
    if (record.valueEnd - record.valueStart > MAX_RECORD_BYTES) {
      throw new BadEvent(`the record is larger than ${MAX_RECORD_BYTES >> 20} MiB`);
    }
    if (record.valueStart >= 0) {
      const fields = this.input.codec.decode(bytes, record.valueStart, record.valueEnd);
      if (kind.clock) fields[kind.clock] ??= record.timestamp;
      return kind.read(fields);
    }
    if (kind.identity.length > 1) {
      throw new BadEvent(`a tombstone's key does not say which of the ${kind.name} to delete`);
    }
    if (record.keyStart < 0) throw new BadEvent('the record has neither key nor value');
    return kind.deletion([bytes.toString('utf8', record.keyStart, record.keyEnd)]);
  }

  /** Every reader of a topic forwards its strays in order, so a mark for each origin is enough. */
  private isRepeatedCopy(origin: string): boolean {
    const match = /^(\d+):(\d+)$/.exec(origin);
    if (!match) return false;
    const [partition, offset] = [match[1]!, Number(match[2])];
    const marks = (this.cursor.marks ??= {});
    if (offset <= (marks[partition] ?? -1)) return true;
    marks[partition] = offset;
    return false;
  }
}
