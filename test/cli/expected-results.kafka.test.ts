import { describe, inject } from 'vitest';
import { hasRedis } from '../stack/redis.ts';
import { Tailrace } from '../support/command.ts';
import { useRedis } from '../support/stores.ts';
import { testExpectedResults } from './expected-results.ts';

const kafka = inject('kafka');

describe.runIf(kafka && hasRedis())('public data sets, on Kafka and Redis', () => {
  const redis = useRedis();
  testExpectedResults(async () => {
    const tailrace = Tailrace.onServers(kafka!, redis().url);
    // `--wait` covers the processors that have run, so let each of them run once.
    await tailrace.run('up', '--until-idle');
    tailrace.start('up');
    return tailrace;
  });
});
