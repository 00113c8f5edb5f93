import { statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/folders.ts';
import { until } from '../support/until.ts';
import { hasServers, kafka, ownRedis, proxyToRedis } from './servers.ts';
import { Trial } from './trial.ts';

/** A worker on a Redis that keeps its files. `crash` resolves to how many offsets the views lost. */
async function openRestartable(config: string[]) {
  const folder = scratchFolder();
  let redis = await ownRedis({ folder, config });
  const trial = await Trial.open({ kafka, redis: redis.url });
  const proxy = await proxyToRedis(redis);
  trial.up(...proxy.flags);
  await trial.flowing();

  async function crash(meanwhile = () => {}) {
    const before = await trial.applied();
    await redis.stop('SIGKILL');
    // The worker must not make up for the loss before it has been measured.
    proxy.cut();
    meanwhile();
    redis = await ownRedis({ folder, config, port: redis.port });
    const after = await until(() => trial.applied());
    proxy.restore();
    return before - after;
  }
  return { trial, folder, crash, cli: (...args: string[]) => redis.cli(...args) };
}

describe.runIf(hasServers)('the views stay exact when Redis', () => {
  test('restarts from its append-only file, whole and then with its end torn off', async () => {
    const { trial, folder, crash } = await openRestartable([
      'appendonly yes',
      'appendfsync always',
    ]);
    expect(await crash()).toBeLessThanOrEqual(0);

    const file = join(folder, 'appendonlydir', 'appendonly.aof.1.incr.aof');
    await trial.flowing();
    const { size } = statSync(file);
    await trial.flowing();
    const kept = size + trial.random.below(statSync(file).size - size);
    await trial.flowing();
    expect(await crash(() => truncateSync(file, kept))).toBeGreaterThan(0);
    await trial.flowing();
    await trial.compare();
  });

  test('is restored from an older snapshot, under load and then with nothing to do', async () => {
    const { trial, crash, cli } = await openRestartable([]);
    await cli('SAVE');
    await trial.flowing();
    expect(await crash()).toBeGreaterThan(0);

    await trial.flowing();
    await cli('SAVE');
    await trial.flowing();
    expect(await trial.disagreements()).toEqual([]);
    expect(await crash()).toBeGreaterThan(0);
    await trial.compare();
  });

  test('is emptied, and emptied again while the views are coming back', async () => {
    const redis = await ownRedis();
    const trial = await Trial.open({ kafka, redis: redis.url });
    const worker = trial.up();
    await trial.flowing();
    for (let times = 0; times < 4; times++) {
      await until(() => trial.applied());
      await sleep(trial.random.below(200));
      expect(await redis.cli('FLUSHALL')).toBe('OK');
    }
    await until(() => worker.output.stderr.includes('its keys were removed or restored'));
    await trial.flowing();
    await trial.compare();
  });

  test('fills up under load, and is given room after a change of worker', async () => {
    const redis = await ownRedis();
    const trial = await Trial.open({ kafka, redis: redis.url });
    const first = trial.up();
    await trial.flowing();
    const used = Number(/used_memory:(\d+)/.exec(await redis.cli('INFO', 'memory'))![1]);
    await redis.cli('CONFIG', 'SET', 'maxmemory', String(used + 300_000));
    await trial.feeder.send(trial.workload.burst());
    await until(() => /ratings: waiting: .* is out of memory/.test(first.output.stderr));

    await redis.cli('CONFIG', 'SET', 'maxmemory', '1');
    expect(await first.stop('SIGTERM')).toMatchObject({ code: 0 });
    const second = trial.up();
    await until(() => /waiting: .* is out of memory/.test(second.output.stderr));
    expect(await trial.behind()).toBeGreaterThan(0);
    await redis.cli('CONFIG', 'SET', 'maxmemory', '0');
    await trial.compare();
  });

  test('is full with nothing to do: queries are answered, and a processor can be dropped', async () => {
    const redis = await ownRedis();
    const trial = await Trial.open({ kafka, redis: redis.url });
    for (let rounds = 0; rounds < 20; rounds++) await trial.feeder.send();
    expect(await trial.up('--until-idle', '--timeout', '120').exited).toMatchObject({ code: 0 });
    await redis.cli('CONFIG', 'SET', 'maxmemory', '1');
    expect(await trial.disagreementsWith(trial.feeder.sent)).toEqual([]);
    await trial.tailrace.json('drop', 'lsh');
    expect(await redis.cli('KEYS', '*{lsh}*')).toBe('');

    await redis.cli('CONFIG', 'SET', 'maxmemory', '0');
    trial.up();
    await trial.compare();
  });

  test('is given a policy that evicts keys, at which the worker stops', async () => {
    const redis = await ownRedis();
    const trial = await Trial.open({ kafka, redis: redis.url });
    const worker = trial.up();
    await trial.flowing();
    await redis.cli('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lru');
    expect(await trial.exitOf(worker)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('set it to noeviction'),
    });
    await redis.cli('CONFIG', 'SET', 'maxmemory-policy', 'noeviction');
    trial.up();
    await trial.compare();
  });
});
