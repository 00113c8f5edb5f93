/** What only a real broker can show: the batches that it lets through, and what its cleaner leaves. */
import { gzipSync } from 'node:zlib';
import kafkajs from 'kafkajs';
import { describe, expect, inject, test } from 'vitest';
import { NotFound } from '../../core/errors.ts';
import { readTopic } from '../../core/events/read-topic.ts';
import { partitionOfKey } from '../../core/events/record-key.ts';
import { HEADER, stamp } from '../../core/log/batch-header.ts';
import { BatchWriter } from '../../core/log/batch-writer.ts';
import { rejectedRecords } from '../../core/runtime/loop/rejected-records.ts';
import { rebuild } from '../../core/runtime/tasks/rebuild.ts';
import { titles } from '../../schemas/ratings.ts';
import { ratingsProcessor } from '../../services/aggregate/ratings/processor.ts';
import { title } from '../../services/aggregate/ratings/title-queries.ts';
import { Pipeline } from '../support/pipeline.ts';
import { until } from '../support/until.ts';

const brokers = inject('kafka');
const open = (partitions: number) =>
  Pipeline.forTest([ratingsProcessor], { kafka: { brokers: brokers! }, partitions });

function gzipped(value: Buffer): Buffer {
  const writer = new BatchWriter();
  writer.add(null, value, Date.now());
  const plain = writer.finish();
  const body = gzipSync(plain.subarray(HEADER.records), { level: 1 });
  const batch = Buffer.concat([plain.subarray(0, HEADER.records), body]);
  batch.writeInt32BE(batch.length - HEADER.leaderEpoch, HEADER.length);
  batch.writeInt16BE(1, HEADER.attributes);
  stamp(batch, -1, -1, -1);
  return batch;
}

describe.skipIf(!brokers)('with a real broker', () => {
  test('a batch that expands past the limit is one reject, as is a huge record', async () => {
    const pipeline = open(1);
    const topics = await pipeline.connection.topics();
    const [{ name: topic }] = await topics.ensure([titles]);
    const bomb = gzipped(Buffer.alloc(129 << 20));
    const huge = gzipped(Buffer.from(JSON.stringify({ id: 'huge', name: 'x'.repeat(9 << 20) })));
    for (const batch of [bomb, huge]) await topics.log.append({ topic, partition: 0 }, batch);
    await pipeline.apply([[titles, { id: 'after', name: 'Still read' }]]);

    expect(await pipeline.ask(title, { id: 'after' })).toMatchObject({ name: 'Still read' });
    const rejects = await rejectedRecords(await pipeline.keyspace());
    expect(rejects.map(({ offset, reason }) => `${offset}: ${reason}`).sort()).toEqual([
      expect.stringMatching(/^0: a batch with 1 record .* expands past 128 MiB/),
      expect.stringMatching(/^1: the record is larger than 4 MiB/),
    ]);
    const { bytes } = rejects.find(({ offset }) => offset === 0)!;
    expect(bytes.subarray(HEADER.records).equals(bomb.subarray(HEADER.records))).toBe(true);
    expect(await pipeline.differences()).toEqual([]);
  });

  test('a topic that has been compacted gives the same views again', async () => {
    const pipeline = open(2);
    const topics = await pipeline.connection.topics();
    const admin = new kafkajs.Kafka({ brokers: brokers!, logLevel: 0 }).admin();
    const configEntries = Object.entries({
      'cleanup.policy': 'compact',
      'segment.ms': '1',
      'min.cleanable.dirty.ratio': '0',
    }).map(([name, value]) => ({ name, value }));
    const created = { topic: topics.nameOf(titles), numPartitions: 2, configEntries };
    await admin.connect();
    await admin.createTopics({ topics: [created], waitForLeaders: false });
    await admin.disconnect();

    // Two ids are written where they belong, and two always to the other partition.
    const ids = ['kept', 'deleted', 'stray kept', 'stray deleted'];
    for (const name of ['first', 'second', 'last']) {
      for (const id of ids) {
        const partition = (partitionOfKey(id, 2) + Number(id.startsWith('stray'))) % 2;
        const isTombstone = name === 'last' && id.endsWith('deleted');
        await pipeline.append(
          titles,
          partition,
          id,
          isTombstone ? null : JSON.stringify({ id, name }),
        );
      }
      await pipeline.settle();
    }
    const fillers = [0, 1].map((p) => 'abcdef'.split('').find((id) => partitionOfKey(id, 2) === p));
    await until(async () => {
      // The cleaner leaves a partition's newest segment alone, and only a write starts another.
      await pipeline.publish(fillers.map((id) => [titles, { id }]));
      let outdated = 0;
      await readTopic(topics, titles, ({ bytes, valueStart, valueEnd }) => {
        if (/first|second/.test(bytes.toString('utf8', valueStart, valueEnd))) outdated++;
      });
      return outdated === 0;
    });

    await pipeline.settle();
    expect(await pipeline.differences()).toEqual([]);
    await pipeline.stop();
    await rebuild(pipeline.connection, ratingsProcessor, { timeoutMs: 60_000 });
    for (const id of ids) {
      const view = expect(pipeline.ask(title, { id }));
      if (id.endsWith('kept')) await view.resolves.toMatchObject({ name: 'last' });
      else await view.rejects.toThrow(NotFound);
    }
    expect(await pipeline.differences()).toEqual([]);
  });
});
