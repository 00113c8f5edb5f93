/** All that was set aside: files' bad rows from their topic, and bad records from the store. */
import { isUtf8 } from 'node:buffer';
import type { Connection } from '../core/connection.ts';
import { BadEvent } from '../core/errors.ts';
import { readTopic } from '../core/events/read-topic.ts';
import { partitionsOf } from '../core/events/topics.ts';
import { rejectedRecords, REJECTS } from '../core/runtime/loop/rejected-records.ts';
import type { Processor } from '../core/runtime/processor.ts';
import { compareText } from '../core/store/order.ts';
import { rejects as rejectedRows, type RejectedRow } from '../schemas/rejects.ts';

export interface Reject {
  /** A file or a topic. */
  source: string;
  line: number | null;
  partition: number | null;
  offset: number | null;
  kind: string | null;
  reason: string;
  bytes: string;
  encoding: 'utf8' | 'base64';
}

export async function listRejects(
  connection: Connection,
  processors: readonly Processor[],
): Promise<Reject[]> {
  const all = await gatherRejects(connection, processors);
  return all.map(({ source, line, partition, offset, kind, reason, bytes }) => {
    const encoding = isUtf8(bytes) ? 'utf8' : 'base64';
    return {
      source,
      line,
      partition,
      offset,
      kind,
      reason,
      bytes: bytes.toString(encoding),
      encoding,
    };
  });
}

/** A row comes once however often its file was read, and a record however many met it. */
export async function gatherRejects(
  connection: Connection,
  processors: readonly Processor[],
): Promise<RejectedRow[]> {
  const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
  const found = new Map<string, RejectedRow>();
  const add = (reject: RejectedRow): void => {
    const { source, line, partition, offset, kind, reason, bytes } = reject;
    const content = offset === null ? bytes.toString('base64') : '';
    found.set(JSON.stringify([source, line, partition, offset, kind, reason, content]), reject);
  };
  const unknown = { line: null, kind: null, heading: null, time: null };

  const codec = topics.codecOf(rejectedRows);
  await readTopic(
    topics,
    rejectedRows,
    ({ bytes, valueStart, valueEnd, offset, flaw }, partition) => {
      const value = valueStart < 0 ? Buffer.alloc(0) : bytes.subarray(valueStart, valueEnd);
      try {
        if (flaw !== undefined) throw new BadEvent(flaw);
        const row = codec.decode(value, 0, value.length) as unknown as RejectedRow;
        if (!Buffer.isBuffer(row.bytes)) throw new BadEvent('the record is not a rejected row');
        add(row);
      } catch (error) {
        if (!(error instanceof BadEvent)) throw error;
        const source = topics.nameOf(rejectedRows);
        add({ source, ...unknown, partition, offset, reason: error.message, bytes: value });
      }
    },
  );
  for (const { name, inputs } of processors) {
    for (const { topic, timestamp, ...record } of await rejectedRecords(store.keyspace(name))) {
      const kind = inputs.find((input) => topics.nameOf(input) === topic)?.name ?? null;
      add({ source: topic, ...unknown, kind, time: timestamp, ...record });
    }
  }
  return [...found.values()].sort(
    (a, b) =>
      compareText(a.source, b.source) ||
      (a.line ?? a.partition ?? 0) - (b.line ?? b.partition ?? 0) ||
      (a.offset ?? 0) - (b.offset ?? 0),
  );
}

export interface RejectCounts {
  rows: number;
  /** By processor. */
  records: Record<string, number>;
}

/** Reads no reject, and so counts a row again each time that its file is read. */
export async function countRejects(
  connection: Connection,
  processors: readonly Processor[],
): Promise<RejectCounts> {
  const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
  const partitions = (await topics.existing([rejectedRows])).flatMap(partitionsOf);
  const extents = await topics.log.extents(partitions);
  const records = processors.map(
    async ({ name }) => [name, await store.keyspace(name).size(REJECTS, 'hash')] as const,
  );
  return {
    rows: extents.reduce((sum, { end }) => sum + end, 0),
    records: Object.fromEntries(await Promise.all(records)),
  };
}
