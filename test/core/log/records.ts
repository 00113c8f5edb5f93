/** Records as plain objects, for tests to write and compare. */
import { HEADER, stamp } from '../../../core/log/batch-header.ts';
import { BatchWriter } from '../../../core/log/batch-writer.ts';
import type { RecordBatch } from '../../../core/log/record-batch.ts';

export interface PlainRecord {
  offset: number;
  timestamp: number;
  key: Buffer | null;
  value: Buffer | null;
}

export function batchOf(...values: string[]): Buffer {
  const writer = new BatchWriter();
  for (const value of values) writer.add(Buffer.from('key'), Buffer.from(value), 1_000);
  return writer.finish();
}

export function recordsOf(batches: RecordBatch[]): PlainRecord[] {
  const records: PlainRecord[] = [];
  for (const batch of batches) {
    for (const cursor = batch.records(); cursor.next();) {
      const slice = (start: number, end: number) =>
        start < 0 ? null : cursor.bytes.subarray(start, end);
      records.push({
        offset: cursor.offset,
        timestamp: cursor.timestamp,
        key: slice(cursor.keyStart, cursor.keyEnd),
        value: slice(cursor.valueStart, cursor.valueEnd),
      });
    }
  }
  return records;
}

export function valuesOf(batches: RecordBatch[]): string[] {
  return recordsOf(batches).map(({ value }) => String(value));
}

/** The batch as a producer with other attributes, or another body, would have sealed it. */
export function rebuilt(
  batch: Buffer,
  attributes: number,
  body = batch.subarray(HEADER.records),
): Buffer {
  const result = Buffer.concat([batch.subarray(0, HEADER.records), body]);
  result.writeInt32BE(result.length - HEADER.leaderEpoch, HEADER.length);
  result.writeInt16BE(attributes, HEADER.attributes);
  stamp(result, -1, -1, -1);
  return result;
}

export function xerial(...blocks: Buffer[]): Buffer {
  const framed = blocks.flatMap((block) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(block.length);
    return [length, block];
  });
  return Buffer.concat([Buffer.from('82534e41505059000000000100000001', 'hex'), ...framed]);
}
