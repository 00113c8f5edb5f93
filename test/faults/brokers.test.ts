import { describe, expect, onTestFinished, test } from 'vitest';
import { hasOpenssl } from '../stack/certificate.ts';
import { withAdmin } from '../stack/kafka-admin.ts';
import { KAFKA_VERSION, OLDER_KAFKA_VERSION } from '../stack/kafka-install.ts';
import { LOGIN, startSecureKafka } from '../stack/kafka-secure.ts';
import { type KafkaServer, startKafka } from '../stack/kafka.ts';
import { useRedis } from '../support/stores.ts';
import { until } from '../support/until.ts';
import { hasServers } from './servers.ts';
import { Trial } from './trial.ts';

const REPLICATED = {
  'offsets.topic.num.partitions': 3,
  'offsets.topic.replication.factor': 3,
  'min.insync.replicas': 2,
  'broker.heartbeat.interval.ms': 500,
  'broker.session.timeout.ms': 5000,
};

describe.runIf(hasServers)('the views stay exact', () => {
  const redis = useRedis();

  test.runIf(hasOpenssl()).each([KAFKA_VERSION, OLDER_KAFKA_VERSION])(
    'when Kafka %s, behind TLS and SCRAM, is killed and restarted',
    async (version) => {
      const server = await startSecureKafka(version);
      onTestFinished(() => server.stop());
      const trial = await Trial.open({
        kafka: server.brokers,
        kafkaTls: { ca: server.ca },
        kafkaSasl: { mechanism: 'scram-sha-512', ...LOGIN },
        redis: redis().url,
      });
      const worker = trial.up();
      await trial.flowing();

      await server.kill();
      await until(() => /waiting: .*Kafka/.test(worker.output.stderr));
      await server.restart();
      await trial.flowing();
      await trial.compare();
      expect(worker.output.stderr).not.toContain(LOGIN.password);
    },
  );

  test('when each of two leaders among three brokers is killed in turn', async () => {
    const servers = await startThreeBrokers();
    // The first is also the only controller, so it is spared, and clients try it last.
    const kafka = servers.toReversed().flatMap(({ brokers }) => brokers);
    const trial = await Trial.open({ kafka, redis: redis().url, replicationFactor: 3 });
    const partitions = async () => {
      const { topics } = await withAdmin(servers[0].brokers, (admin) => admin.fetchTopicMetadata());
      return topics.flatMap(({ name, partitions }) => (name.startsWith('__') ? [] : partitions));
    };
    const leaders = async () => new Set((await partitions()).map(({ leader }) => leader));

    for (const nodeId of [3, 2]) {
      trial.up();
      await trial.flowing();
      await until(async () => (await partitions()).every(({ isr }) => isr.length === 3));
      expect(await leaders()).toContain(nodeId);

      await servers[nodeId - 1].kill();
      await trial.flowing();
      await until(async () => !(await leaders()).has(nodeId));
      if (nodeId === 3) await servers[nodeId - 1].restart();
    }
    await trial.compare();
  });
});

async function startThreeBrokers() {
  const start = async (joining?: { cluster: KafkaServer['cluster']; nodeId: number }) => {
    const server = await startKafka({ joining, properties: REPLICATED });
    onTestFinished(() => server.stop());
    return server;
  };
  const first = await start();
  const { cluster } = first;
  return [first, await start({ cluster, nodeId: 2 }), await start({ cluster, nodeId: 3 })];
}
