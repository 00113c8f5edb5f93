import { describe, expect, test } from 'vitest';
import { partitionOfKey } from '../../core/events/record-key.ts';
import { ORIGIN_HEADER } from '../../core/runtime/loop/intake.ts';
import { ratings } from '../../schemas/ratings.ts';
import { title } from '../../services/aggregate/ratings/title-queries.ts';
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

  test("when a worker dies as it forwards another producer's record, and Redis is emptied", async () => {
    const [redis, proxy] = [await ownRedis(), await proxyToKafka()];
    const trial = await Trial.open({ kafka, redis: redis.url });
    const doomed = trial.up('--kafka', proxy.brokers.join());
    await trial.flowing();

    const stray = { user: 'u', title: 'stray', rating: 2, timestamp: 0 };
    const elsewhere = 1 - partitionOfKey(stray.title, 2);
    const held = proxy.holdFrom((piece) => piece.includes(ORIGIN_HEADER));
    await trial.pipeline.append(ratings, elsewhere, null, 'poison');
    await trial.pipeline.append(ratings, elsewhere, null, JSON.stringify(stray));
    trial.feeder.sent.push([ratings, stray]);
    await held;
    await doomed.stop('SIGKILL');
    proxy.cut();

    trial.up();
    await until(() => trial.pipeline.ask(title, { id: stray.title }));
    await redis.cli('FLUSHALL');
    await trial.compare({ repeats: true });
    expect(await trial.tailrace.json('rejects')).toMatchObject([{ partition: elsewhere }]);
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
