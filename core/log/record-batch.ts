/** Kafka's record batch format, version 2. */

/** The most that a record's key, value and headers may hold together. */
export const MAX_RECORD_BYTES = 4 * 1024 * 1024;

export interface RecordBatch {
  baseOffset: number;
  /** The offset after the batch's last, even if that record is no longer there. */
  nextOffset: number;
  /** The batch's CRC32C, which tells it from another batch at the same offset. */
  checksum: number;
  records(): RecordCursor;
}

/** Walks a batch in place. Each `next()` overwrites the fields, so copy what must last. */
export interface RecordCursor {
  next(): boolean;
  readonly offset: number;
  readonly timestamp: number;
  /** The buffer that the ranges below point into. */
  readonly bytes: Buffer;
  /** -1 when the key is null. */
  readonly keyStart: number;
  readonly keyEnd: number;
  /** -1 when the value is null: a tombstone. */
  readonly valueStart: number;
  readonly valueEnd: number;
  /** A header's value as text. Costs nothing on a record without headers. */
  header(name: string): string | undefined;
}
