/** What every log promises. Each call of `open` gives another client of the same log. */
import { randomUUID } from 'node:crypto';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { UsageError } from '../../../core/errors.ts';
import { BatchWriter } from '../../../core/log/batch-writer.ts';
import type { Log, Position } from '../../../core/log/log.ts';
import { OffsetOutOfRange } from '../../../core/log/out-of-range.ts';
import { NoSuchPartition } from '../../../core/log/refusals.ts';
import { MAX_BATCH_BYTES, MAX_RECORD_BYTES } from '../../../core/log/record-batch.ts';
import { batchOf, recordsOf, valuesOf } from './records.ts';

export const AT_ONCE = { maxBytes: 1 << 20, waitMs: 0 };
/** Longer than a test may take, so a fetch that waits it out fails. */
export const PATIENTLY = { maxBytes: 1 << 20, waitMs: 600_000 };

export function logContract(open: () => Promise<Log>): void {
  let log: Log;
  let other: Log;
  let topic: string;
  const at = (partition: number, offset = 0): Position => ({ topic, partition, offset });
  const valuesAt = async (position: Position) =>
    valuesOf((await other.fetch([position], AT_ONCE)).flatMap(({ batches }) => batches));

  beforeEach(async () => {
    [log, other] = [await open(), await open()];
    topic = `contract-${randomUUID()}`;
    await log.ensureTopics([topic], 3);
  });
  afterEach(() => Promise.all([log.close(), other.close()]));

  it('creates only the missing topics, even when two clients race', async () => {
    const names = [`${topic}.new`, topic];
    const expected = [
      { name: names[0], partitions: 2, compacted: false },
      { name: topic, partitions: 3, compacted: false },
    ];
    expect(await log.topics(names)).toMatchObject(expected.slice(1));
    expect(await log.topics([])).toEqual([]);
    const results = await Promise.all([log, other].map((each) => each.ensureTopics(names, 2)));
    expect(results[0]).toMatchObject(expected);
    expect(results[1]).toEqual(results[0]);
  });

  it('refuses a name that no topic can have', async () => {
    await expect(log.ensureTopics(['a:b'], 1)).rejects.toThrow(UsageError);
  });

  it('returns records as they were appended', async () => {
    const writer = new BatchWriter();
    writer.add(Buffer.from('k'), null, 2_000);
    writer.add(null, Buffer.from('v'), 1_000);
    await log.append(at(1), batchOf('first'));
    expect(await log.append(at(1), writer.finish())).toBe(3);

    const fetched = await other.fetch([at(0), at(1, 2), at(2)], AT_ONCE);
    expect(fetched).toMatchObject([
      { topic, partition: 1, end: 3, batches: [{ baseOffset: 1, nextOffset: 3 }] },
    ]);
    expect(recordsOf(fetched[0]!.batches)).toEqual([
      { offset: 1, timestamp: 2_000, key: Buffer.from('k'), value: null },
      { offset: 2, timestamp: 1_000, key: null, value: Buffer.from('v') },
    ]);
    expect(await other.extents([at(1), at(0)])).toEqual([
      { topic, partition: 1, start: 0, end: 3 },
      { topic, partition: 0, start: 0, end: 0 },
    ]);
  });

  it("keeps each client's appends in the order of its calls", async () => {
    const sent = ['a', 'b'].map((name) => Array.from({ length: 40 }, (_, i) => `${name}${i}`));
    const ends = await Promise.all(
      [log, other].flatMap((each, i) => sent[i]!.map((v) => each.append(at(0), batchOf(v)))),
    );
    const values = await valuesAt(at(0));
    expect(['a', 'b'].map((name) => values.filter((v) => v.startsWith(name)))).toEqual(sent);
    expect(ends.map((end) => values[end - 1])).toEqual(sent.flat());
  });

  it('fails the appends behind a failed one, and no others', async () => {
    const results = await Promise.allSettled([
      log.append(at(0), batchOf('before')),
      log.append(at(0), batchOf('x'.repeat(MAX_BATCH_BYTES))),
      log.append(at(0), batchOf('behind')),
      log.append(at(1), batchOf('elsewhere')),
    ]);
    expect(results.map(({ status }) => status === 'fulfilled')).toEqual([true, false, false, true]);
    await log.append(at(0), batchOf('later'));
    expect(await valuesAt(at(0))).toEqual(['before', 'later']);
  });

  it('serves earlier positions first, within the size asked for', async () => {
    for (const p of [0, 0, 1, 1, 2, 2]) await log.append(at(p), batchOf('x'.repeat(1000)));
    const fetched = await log.fetch([at(2), at(0), at(1)], { maxBytes: 3500, waitMs: 0 });
    expect(fetched.map(({ partition, batches }) => [partition, batches.length])).toEqual([
      [2, 2],
      [0, 1],
    ]);
  });

  it('carries the largest record, alone when it is over the size asked for', async () => {
    await log.append(at(0), batchOf('x'.repeat(MAX_RECORD_BYTES)));
    await log.append(at(0), batchOf('next'));
    expect((await valuesAt(at(0))).map(({ length }) => length)).toEqual([MAX_RECORD_BYTES]);
  });

  it('returns nothing when the wait runs out', async () => {
    expect(await log.fetch([at(0), at(1)], { maxBytes: 1000, waitMs: 20 })).toEqual([]);
  });

  it("ends a wait on another client's append", async () => {
    const waiting = log.fetch([at(0), at(1), at(2)], PATIENTLY);
    await log.extents([at(0)]);
    await other.append(at(2), batchOf('news'));
    expect(valuesOf((await waiting)[0]!.batches)).toEqual(['news']);
  });

  it('does other work while a fetch waits, and ends the wait on closing', async () => {
    const waiting = log.fetch([at(0)], PATIENTLY);
    const second = log.fetch([at(1)], PATIENTLY);
    await log.topics([topic]);
    await log.append(at(1), batchOf('a'));
    expect(await second).toHaveLength(1);
    expect(await log.extents([at(1)])).toMatchObject([{ end: 1 }]);
    await log.close();
    expect(await waiting).toEqual([]);
    await expect(log.append(at(0), batchOf('late'))).rejects.toThrow('the log is closed');
  });

  it('refuses an offset past the end', async () => {
    const error: unknown = await log.fetch([at(0), at(1, 5)], PATIENTLY).catch((e: unknown) => e);
    expect(error).toBeInstanceOf(OffsetOutOfRange);
    expect(error).toMatchObject({ position: at(1, 5) });
  });

  it('refuses a partition that does not exist', async () => {
    const refusal = new NoSuchPartition({ topic, partition: 3 });
    await Promise.all([
      expect(log.append(at(3), batchOf('a'))).rejects.toThrow(refusal),
      expect(log.fetch([at(3)], AT_ONCE)).rejects.toThrow(refusal),
      expect(log.extents([at(3)])).rejects.toThrow(refusal),
    ]);
  });
}
