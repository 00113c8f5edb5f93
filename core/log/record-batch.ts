/**
 * Kafka's record batch format, version 2, as a reader sees it. A batch stays the bytes that were
 * fetched, and a cursor points into them.
 */
import { Failure, messageOf } from '../errors.ts';
import { BatchCursor } from './batch-cursor.ts';
import { checksumOf, countOf, HEADER, MAGIC, readInt64 } from './batch-header.ts';
import { decompress } from './compression.ts';

/** The most that a record's key, value and headers may hold together. */
export const MAX_RECORD_BYTES = 4 * 1024 * 1024;

/** The most that a log takes in one append: the largest record on top of a batch in progress. */
export const MAX_BATCH_BYTES = 2 * MAX_RECORD_BYTES;

const COMPRESSION = 0x07;
const TRANSACTIONAL = 0x10;
const CONTROL = 0x20;
const ABORT_MARKER = 0;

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
  /**
   * Set, to the reason, on a stand-in for records that cannot be decompressed or told apart. Its
   * value is their bytes, and it is the batch's last.
   */
  readonly flaw: string | undefined;
  /** A header's value as text. Costs nothing on a record without headers. */
  header(name: string): string | undefined;
}

export interface AbortedTransaction {
  producerId: number;
  firstOffset: number;
}

export interface ReadOptions {
  /** The transactions that the broker lists as aborted within these bytes. */
  aborted?: AbortedTransaction[];
  /** Stops after the batch that brings the decompressed size to this. */
  maxBytes?: number;
}

/** Reads consecutive batches. A broker may cut the last one short, and that one is left out. */
export async function readBatches(
  bytes: Buffer,
  { aborted = [], maxBytes = Infinity }: ReadOptions = {},
): Promise<RecordBatch[]> {
  const batches: RecordBatch[] = [];
  const upcoming = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  let size = 0;

  for (const batch of split(bytes)) {
    const baseOffset = readInt64(batch, HEADER.baseOffset);
    const nextOffset = baseOffset + batch.readInt32BE(HEADER.lastOffsetDelta) + 1;
    const attributes = batch.readInt16BE(HEADER.attributes);
    const producerId = readInt64(batch, HEADER.producerId);
    while ((upcoming.at(-1)?.firstOffset ?? Infinity) < nextOffset) {
      aborting.add(upcoming.pop()!.producerId);
    }

    const hidden = attributes & CONTROL || (attributes & TRANSACTIONAL && aborting.has(producerId));
    if (attributes & CONTROL && isAbortMarker(batch)) aborting.delete(producerId);
    const count = hidden ? 0 : countOf(batch);
    let body = batch.subarray(HEADER.records);
    let flaw: string | undefined;
    if (count > 0 && attributes & COMPRESSION) {
      // The checksum held, so this is what the producer sent, and fetching it again would not help.
      body = await decompress(attributes & COMPRESSION, body).catch((error: unknown) => {
        if (error instanceof Failure) throw error;
        flaw = `cannot be decompressed: ${messageOf(error)}`;
        return batch;
      });
    }

    batches.push({
      baseOffset,
      nextOffset,
      checksum: batch.readUInt32BE(HEADER.checksum),
      records: () => new BatchCursor(batch, body, count, flaw),
    });
    size += HEADER.records + body.length;
    if (size >= maxBytes) break;
  }
  return batches;
}

function* split(bytes: Buffer): Generator<Buffer> {
  while (bytes.length > HEADER.magic) {
    if (bytes[HEADER.magic] !== MAGIC) {
      throw unreadable(bytes, 'is corrupt, or in a format from before Kafka 0.11');
    }
    const size = HEADER.leaderEpoch + bytes.readInt32BE(HEADER.length);
    if (size > bytes.length) return;
    const batch = bytes.subarray(0, size);
    if (size < HEADER.records || countOf(batch) < 0) throw unreadable(bytes, 'is corrupt');
    if (checksumOf(batch) !== batch.readUInt32BE(HEADER.checksum)) {
      throw unreadable(batch, 'is corrupt: its checksum does not match');
    }
    yield batch;
    bytes = bytes.subarray(size);
  }
}

/** A control record's key is a version and then a type. Compaction may leave the batch empty. */
function isAbortMarker(batch: Buffer): boolean {
  const marker = new BatchCursor(batch, batch.subarray(HEADER.records), countOf(batch));
  if (!marker.next() || marker.keyEnd - marker.keyStart < 4) return false;
  return marker.bytes.readInt16BE(marker.keyStart + 2) === ABORT_MARKER;
}

function unreadable(batch: Buffer, why: string): Failure {
  return new Failure(`the batch at offset ${readInt64(batch, HEADER.baseOffset)} ${why}`);
}
