import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { EDITION_TRUST_MS } from '../../../../core/log/kafka/editions.ts';
import { openKafkaLog } from '../../../../core/log/kafka/kafka-log.ts';
import { ReadAhead } from '../../../../core/runtime/loop/read-ahead.ts';
import { withAdmin } from '../../../stack/kafka-admin.ts';
import { until } from '../../../support/until.ts';
import { batchOf } from '../../log/records.ts';

const brokers = inject('kafka')!;

describe.runIf(brokers)('the next fetch returns no record of a topic that', () => {
  async function connect() {
    const log = await openKafkaLog({ brokers });
    onTestFinished(() => log.close());
    return log;
  }

  /** A reader that has read a topic's one record. */
  async function reading() {
    const log = await connect();
    const at = { topic: `read-ahead-${randomUUID()}`, partition: 0, offset: 0 };
    const readAhead = new ReadAhead(log, await log.ensureTopics([at.topic], 1), [at]);
    await log.append(at, batchOf('old'));
    expect(await readAhead.next(60_000)).toMatchObject([{ end: 1 }]);
    await sleep(EDITION_TRUST_MS);
    return { at, readAhead, other: await connect() };
  }

  test('was made anew and refilled', async () => {
    const { at, readAhead, other } = await reading();
    await withAdmin(brokers, (admin) => admin.deleteTopics({ topics: [at.topic] }));
    await until(async () => (await other.topics([at.topic])).length === 0);
    await other.ensureTopics([at.topic], 1);
    for (const value of ['new', 'newer']) await other.append(at, batchOf(value));
    await expect(readAhead.next(60_000)).rejects.toThrow('its topics have changed');
  });

  test('has gained partitions', async () => {
    const { at, readAhead, other } = await reading();
    const topicPartitions = [{ topic: at.topic, count: 2 }];
    await withAdmin(brokers, (admin) => admin.createPartitions({ topicPartitions }));
    await until(async () => (await other.topics([at.topic]))[0].partitions === 2);
    await other.append(at, batchOf('new'));
    await expect(readAhead.next(60_000)).rejects.toThrow('its topics have changed');
  });
});
