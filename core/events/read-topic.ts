import type { RecordCursor } from '../log/record-batch.ts';
import type { RecordType } from './kind.ts';
import { partitionsOf, type Topics } from './topics.ts';

const FETCH = { maxBytes: 4 * 1024 * 1024, waitMs: 0 };

/** Visits every record that a topic holds now, a partition at a time. */
export async function readTopic(
  topics: Topics,
  type: RecordType<never>,
  visit: (record: RecordCursor, partition: number) => void,
): Promise<void> {
  const { log } = topics;
  const partitions = (await topics.existing([type])).flatMap(partitionsOf);
  for (const { topic, partition, start, end } of await log.extents(partitions)) {
    for (let offset = start; offset < end;) {
      const [fetched] = await topics.fetch([{ topic, partition, offset }], FETCH);
      if (!fetched) break;
      for (const batch of fetched.batches) {
        for (const record = batch.records(); record.next();) {
          if (record.offset >= offset) visit(record, partition);
        }
        offset = batch.nextOffset;
      }
    }
  }
}
