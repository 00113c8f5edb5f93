/** Records as plain objects, for tests to write and compare. */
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
