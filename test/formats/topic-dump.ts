/**
 * Copies topics out of Kafka and back in. The batches stay byte for byte as they were, since the
 * store knows its place in a partition by a batch's checksum.
 */
import { HEADER, readInt64, writeInt64 } from '../../core/log/batch-header.ts';
import { initProducerId } from '../../core/log/kafka/calls.ts';
import { Cluster } from '../../core/log/kafka/cluster.ts';
import { fetch, produce } from '../../core/log/kafka/data-calls.ts';
import { check } from '../../core/log/kafka/error-codes.ts';
import { findExtents } from '../../core/log/kafka/topics.ts';
import { createTopic } from '../stack/kafka-admin.ts';
import { until } from '../support/until.ts';

/** By topic and partition, each batch in base64. */
export type TopicDump = Record<string, string[][]>;

/** The dump may have been made by a clock that is ahead of this one. */
const ANY_TIME = { 'message.timestamp.after.max.ms': String(Number.MAX_SAFE_INTEGER) };

export function dumpTopics([broker]: string[], names: string[]) {
  return withCluster(broker, async (cluster) => {
    const dump: TopicDump = {};
    for (const [topic, { leaders }] of await cluster.describe(names)) {
      const from = leaders.map((_, partition) => ({ topic, partition, offset: 0 }));
      const reply = await cluster.send(broker, fetch(from, { maxBytes: 2 ** 24, waitMs: 0 }));
      dump[topic] = reply.partitions.map(({ bytes }) => [...batchesIn(bytes ?? Buffer.of())]);
    }
    return dump;
  });
}

export function loadTopics([broker]: string[], dump: TopicDump) {
  return withCluster(broker, async (cluster) => {
    let lastProducer = 0;
    for (const [topic, partitions] of Object.entries(dump)) {
      await createTopic([broker], topic, partitions.length, ANY_TIME);
      for (const [partition, batches] of partitions.entries()) {
        await until(() => cluster.persist(() => findExtents(cluster, [{ topic, partition }])));
        for (const batch of batches.map((text) => Buffer.from(text, 'base64'))) {
          writeInt64(batch, HEADER.baseOffset, 0);
          const [{ errorCode }] = await cluster.send(
            broker,
            produce([{ topic, partition, batch }]),
          );
          check(errorCode, `load ${topic}`);
          lastProducer = Math.max(lastProducer, readInt64(batch, HEADER.producerId));
        }
      }
    }
    // A new producer that was given one of the dump's ids would have its batches taken for repeats.
    await until(async () => {
      const { producerId } = await cluster.ask(initProducerId({ transactionalId: null }));
      return Number(producerId) >= lastProducer;
    });
  });
}

function* batchesIn(bytes: Buffer) {
  while (bytes.length > 0) {
    const size = HEADER.leaderEpoch + bytes.readInt32BE(HEADER.length);
    yield bytes.toString('base64', 0, size);
    bytes = bytes.subarray(size);
  }
}

async function withCluster<T>(broker: string, work: (cluster: Cluster) => Promise<T>) {
  const cluster = new Cluster({ brokers: [broker] });
  return work(cluster).finally(() => cluster.close());
}
