import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { hasServers, kafka, ownRedis, proxyToRedis } from './servers.ts';
import { freezeWhileCommitting } from './strikes.ts';
import { Trial, type Worker } from './trial.ts';

async function open(settings = {}) {
  const redis = await ownRedis();
  return { redis, trial: await Trial.open({ kafka, redis: redis.url, ...settings }) };
}

/** Resolves once these workers, and no others, own the partitions of `ratings`. */
function sharing(trial: Trial, ...workers: Worker[]) {
  return until(async () => {
    const pulses = [...(await trial.control('ratings')).pulses(Date.now()).values()];
    const owners = new Set(pulses.map(({ owner }) => Number(owner.split(':').at(-1))));
    return owners.size === workers.length && workers.every(({ child }) => owners.has(child.pid!));
  });
}

/** How far a flush of several commits has come in the first shard of `ratings`. */
async function stageOfFlush(trial: Trial) {
  const keyspace = (await trial.pipeline.connection.store()).keyspace('ratings');
  const [[next], parked] = await keyspace.together((read) => [
    read.fields('_control', ['pending:0']),
    read.size('_pending:0', 'hash'),
  ]);
  return next ? 'partly applied' : parked > 0 ? 'parked' : 'none';
}

describe.runIf(hasServers)('the views stay exact', () => {
  test('when workers are killed at random moments', async () => {
    const { trial } = await open();
    let standby = trial.up();
    for (let kills = 0; kills < 3; kills++) {
      const doomed = standby;
      await Promise.all([trial.flowing(), sharing(trial, doomed)]);
      standby = trial.up();
      await sleep(trial.random.below(2000));
      expect(await doomed.stop('SIGKILL')).toMatchObject({ code: null });
      await until(() => trial.behind());
    }
    await trial.compare();
  });

  test('when one is killed with a large flush parked, and the next with it partly applied', async () => {
    const { trial, redis } = await open();
    const proxy = await proxyToRedis(redis);
    await trial.feeder.send(trial.workload.burst());
    trial.feeder.start();
    for (const stage of ['parked', 'partly applied']) {
      const reached = proxy.holdFrom(async () => (await stageOfFlush(trial)) === stage);
      const worker = trial.up('--only', 'ratings', ...proxy.flags);
      await reached;
      await worker.stop('SIGKILL');
      proxy.cut();
      proxy.restore();
      expect(await stageOfFlush(trial)).toBe(stage);
    }
    trial.up();
    await trial.compare();
    expect(await stageOfFlush(trial)).toBe('none');
  });

  test('when one is frozen past its group timeout, and then thawed', async () => {
    const { trial, redis } = await open();
    const { frozen, successor, deliver } = await freezeWhileCommitting(trial, redis);
    await deliver('refused');
    frozen.child.kill('SIGCONT');
    await until(() => frozen.output.stderr.includes('starting over'));
    await sharing(trial, frozen, successor);
    await trial.flowing();
    await trial.compare();
  });

  test('when workers join and leave', async () => {
    const { trial } = await open({ partitions: 3 });
    const workers = [trial.up()];
    for (const change of ['join', 'join', 'leave', 'leave']) {
      await trial.flowing();
      if (change === 'join') workers.push(trial.up());
      else {
        const [leaving] = workers.splice(trial.random.below(workers.length), 1);
        expect(await leaving.stop('SIGTERM')).toMatchObject({ code: 0 });
      }
      await sharing(trial, ...workers);
    }
    await trial.compare();
  });
});
