/** Records that a processor could not read. They are stored by the commit that moves past them. */
import type { Partition, Position } from '../../log/log.ts';
import { partitionKey } from '../../log/partition-key.ts';
import { MAX_RECORD_BYTES, type RecordCursor } from '../../log/record-batch.ts';
import { scanHash } from '../../store/scan.ts';
import type { Reader, Write } from '../../store/store.ts';

export const REJECTS = '_rejects';

export interface RejectedRecord extends Position {
  reason: string;
  timestamp: number;
  /** The value, or as much of it as a record may hold. */
  bytes: Buffer;
}

export function rejection(
  from: Partition,
  record: Pick<RecordCursor, 'bytes' | 'offset' | 'timestamp' | 'valueStart' | 'valueEnd'>,
  reason: string,
): Write {
  const { topic, partition } = from;
  const { offset, timestamp, valueStart } = record;
  const valueEnd = Math.min(record.valueEnd, valueStart + MAX_RECORD_BYTES);
  const bytes = valueStart < 0 ? '' : record.bytes.toString('base64', valueStart, valueEnd);
  return {
    op: 'setFields',
    key: REJECTS,
    names: [`${partitionKey(from)}:${offset}`],
    values: [JSON.stringify({ topic, partition, offset, timestamp, reason, bytes })],
  };
}

export async function rejectedRecords(keyspace: Reader): Promise<RejectedRecord[]> {
  return [...(await scanHash(keyspace, REJECTS)).values()].map((json) => {
    const stored = JSON.parse(json.toString()) as Omit<RejectedRecord, 'bytes'> & { bytes: string };
    return { ...stored, bytes: Buffer.from(stored.bytes, 'base64') };
  });
}
