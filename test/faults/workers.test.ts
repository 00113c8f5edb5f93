import { setTimeout as sleep } from 'node:timers/promises';
import { describe, inject, test } from 'vitest';
import { hasRedis } from '../stack/redis.ts';
import { useRedis } from '../support/stores.ts';
import { until } from '../support/until.ts';
import { Trial } from './trial.ts';

const kafka = inject('kafka');

describe.runIf(kafka && hasRedis())('the views stay exact', () => {
  const redis = useRedis();
  const open = () => Trial.open({ kafka, redis: redis().url });

  test('when workers are killed at random moments', async () => {
    const trial = await open();
    for (let kills = 0; kills < 2; kills++) {
      const worker = trial.up();
      await trial.flowing();
      await sleep(trial.random.below(500));
      await worker.stop('SIGKILL');
      await until(() => trial.behind());
    }
    trial.up();
    await trial.compare();
  });
});
