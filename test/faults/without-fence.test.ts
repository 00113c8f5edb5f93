import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { hasServers, kafka, ownRedis } from './servers.ts';
import { freezeWhileCommitting, loseCommitReply } from './strikes.ts';
import { Trial } from './trial.ts';

async function openWithoutFence() {
  const redis = await ownRedis();
  const trial = await Trial.open({ kafka, redis: redis.url });
  trial.tailrace.env.NODE_OPTIONS = `--import ${new URL('without-fence.mjs', import.meta.url).href}`;
  return { trial, redis };
}

async function expectVerifyToObject(trial: Trial) {
  const { code, stderr } = await trial.tailrace.run('verify', 'ratings');
  expect([code, stderr]).toEqual([1, expect.stringContaining('ratings differs from the log')]);
}

describe.runIf(hasServers)(
  'with the fence switched off, the oracles and verify both object',
  () => {
    test("when a commit's reply is lost", async () => {
      const { trial, redis } = await openWithoutFence();
      await loseCommitReply(trial, redis);
      // The offsets moved with the first copy, so the views look finished before the second arrives.
      await until(async () =>
        (await trial.disagreements()).some((each) => each.startsWith('keywords ')),
      );
      await expectVerifyToObject(trial);
    });

    test("when a frozen worker's commit arrives late", async () => {
      const { trial, redis } = await openWithoutFence();
      const { deliver } = await freezeWhileCommitting(trial, redis);
      expect(await trial.disagreements()).toEqual([]);
      await deliver('done');
      await until(async () => (await trial.disagreementsWith(trial.feeder.sent)).length);
      await expectVerifyToObject(trial);
    });
  },
);
