import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { hasServers, kafka, ownRedis, proxyToKafka, proxyToRedis } from './servers.ts';
import { loseCommitReply } from './strikes.ts';
import { Trial } from './trial.ts';

describe.runIf(hasServers)('the views stay exact', () => {
  test("when the reply to each processor's commit is lost", async () => {
    const redis = await ownRedis();
    const trial = await Trial.open({ kafka, redis: redis.url });
    const { proxy, worker } = await loseCommitReply(trial, redis);
    for (const { name } of trial.pipeline.processors) {
      await trial.flowing();
      await proxy.loseReplyTo(`{${name}}:commits`);
      await until(() => worker.output.stderr.includes(`${name}: waiting: cannot reach Redis`));
    }
    await trial.compare();
  });

  test('when acknowledgements from Kafka are lost, and the log holds no event twice', async () => {
    const proxy = await proxyToKafka();
    const trial = await Trial.open({ kafka: proxy.brokers, redis: (await ownRedis()).url });
    trial.up('--kafka', kafka!.join());
    for (const inSomeEvent of ['Acta', 'Rip currents', 'drama', 'u1']) {
      await trial.flowing();
      await proxy.loseReplyTo(inSomeEvent);
    }
    await trial.compare();
    expect(trial.feeder.failures).toEqual([]);
  });

  test('when the links to Kafka and Redis are slow, and drop what is on its way', async () => {
    const redis = await ownRedis();
    const trial = await Trial.open({ kafka, redis: redis.url });
    const [toKafka, toRedis] = [await proxyToKafka(), await proxyToRedis(redis)];
    trial.up('--kafka', toKafka.brokers.join(), ...toRedis.flags);
    await trial.flowing();
    for (const link of [toRedis, toKafka]) {
      for (const each of [toRedis, toKafka]) each.delay(100);
      const start = performance.now();
      await trial.flowing();
      expect(performance.now() - start).toBeGreaterThan(200);
      link.cut();
      link.restore();
    }
    await trial.flowing();
    toRedis.restore();
    await trial.compare();
  });
});
