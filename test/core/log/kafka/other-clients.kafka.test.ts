import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import kafkajs from 'kafkajs';
import { afterEach, beforeEach, describe, expect, inject, it } from 'vitest';
import { BatchWriter } from '../../../../core/log/batch-writer.ts';
import { openKafkaLog } from '../../../../core/log/kafka/kafka-log.ts';
import type { Log } from '../../../../core/log/log.ts';
import { OffsetOutOfRange } from '../../../../core/log/out-of-range.ts';
import { partitionOf } from '../../../../core/log/partitioner.ts';
import { available } from '../../../stack/requirement.ts';
import { AT_ONCE } from '../log-contract.ts';
import { batchOf, recordsOf, valuesOf } from '../records.ts';

const brokers = inject('kafka');
const hasKcat = available('kcat', !spawnSync('kcat', ['-V']).error, 'apt-get install kcat');
const SOON = { timeout: 20_000 };

describe.skipIf(!brokers)('the Kafka log beside other clients', () => {
  let log: Log;
  let topic: string;
  const at = (offset: number, partition = 0) => ({ topic, partition, offset });
  const read = async (offset = 0) => (await log.fetch([at(offset)], AT_ONCE))[0]?.batches ?? [];
  const kcat = (args: string[], input = '') =>
    spawnSync('kcat', ['-b', brokers!.join(), '-t', topic, ...args], {
      input,
      encoding: 'utf8',
      timeout: 30_000,
    });
  const client = () =>
    new kafkajs.Kafka({
      brokers: brokers!,
      logLevel: 0,
      retry: { retries: 20, maxRetryTime: 500 },
    });

  beforeEach(async () => {
    log = await openKafkaLog({ brokers: brokers! });
    topic = `others-${randomUUID()}`;
    await log.ensureTopics([topic], 3);
  });
  afterEach(() => log.close());

  describe.skipIf(!hasKcat)('librdkafka', () => {
    it.each(['gzip', 'snappy', 'lz4', 'zstd'])('is read in %s', async (codec) => {
      const values = Array.from({ length: 3000 }, (_, i) => `${i} ${'words '.repeat(10)}`);
      const options = ['-z', codec, '-H', 'from=kcat', '-X', 'linger.ms=100', '-d', 'msg'];
      // librdkafka silently drops a compression that it thinks the broker lacks.
      expect(kcat(['-P', '-p', '0', ...options], values.join('\n')).stderr).toContain(`${codec})`);

      const batches = await read();
      expect(valuesOf(batches)).toEqual(values);
      const cursor = batches[0]!.records();
      cursor.next();
      expect(cursor.header('from')).toBe('kcat');
    });

    it('reads our records and accepts their checksums', async () => {
      const writer = new BatchWriter();
      writer.add(Buffer.from('é'), Buffer.from('one'), 1_700_000_000_000, { origin: '3:17' });
      writer.add(null, null, 800_000_000_000);
      await log.append(at(0), writer.finish());
      const options = ['-X', 'check.crcs=true', '-Z', '-f', '%o %T %k %s %h\n'];
      expect(kcat(['-C', '-p', '0', '-c', '2', ...options]).stdout).toBe(
        '0 1700000000000 é one origin=3:17\n1 800000000000 NULL NULL \n',
      );
    });

    it('agrees on partitions when set to murmur2', async () => {
      const lines = Array.from({ length: 200 }, (_, i) => `${i ** 3}:value`);
      kcat(['-P', '-K:', '-X', 'partitioner=murmur2_random'], lines.join('\n'));
      const fetched = await log.fetch([at(0, 0), at(0, 1), at(0, 2)], AT_ONCE);
      const offsets = fetched.flatMap(({ partition, batches }) =>
        recordsOf(batches).map(({ key }) => partitionOf(key!, key!.length, 3) - partition),
      );
      expect(offsets).toEqual(lines.map(() => 0));
    });
  });

  it('hides open and aborted transactions, and moves past them', async () => {
    const producer = client().producer({
      transactionalId: topic,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    const begin = async (value: string) => {
      const transaction = await producer.transaction();
      await transaction.send({ topic, messages: [{ partition: 0, value }] });
      return transaction;
    };
    const end = async () => (await log.extents([at(0)]))[0]!.end;

    await (await begin('committed')).commit();
    const open = await begin('aborted');
    await log.append(at(0), batchOf('plain'));
    expect([await end(), valuesOf(await read())]).toEqual([2, ['committed']]);

    await open.abort();
    await (await begin('committed again')).commit();
    await producer.disconnect();
    await expect.poll(end, SOON).toBe(7);
    const batches = await read();
    expect(valuesOf(batches)).toEqual(['committed', 'plain', 'committed again']);
    expect(batches.at(-1)!.nextOffset).toBe(7);
    expect(valuesOf(await read(3))).toEqual(['plain', 'committed again']);
  });

  it('sees what an administrator has compacted or deleted', async () => {
    const admin = client().admin();
    await admin.connect();
    const configEntries = [{ name: 'cleanup.policy', value: 'compact' }];
    const name = `${topic}-compacted`;
    await admin.createTopics({ topics: [{ topic: name, configEntries }], waitForLeaders: false });
    await log.append(at(0), batchOf('a', 'b', 'c'));
    await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: '2' }] });
    const { resources } = await admin.describeConfigs({
      resources: [{ type: 2, name: topic, configNames: ['retention.ms'] }],
      includeSynonyms: false,
    });
    await admin.disconnect();

    expect(resources[0]!.configEntries).toMatchObject([{ configValue: '-1' }]);
    await expect.poll(() => log.topics([name]), SOON).toMatchObject([{ compacted: true }]);
    expect(await log.extents([at(0)])).toMatchObject([{ start: 2, end: 3 }]);
    await expect(read(1)).rejects.toThrow(OffsetOutOfRange);
  });
});
