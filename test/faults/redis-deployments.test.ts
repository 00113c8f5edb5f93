import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hasOpenssl } from '../stack/certificate.ts';
import { type ClusterNode, startCluster, tlsPort } from '../stack/redis-deployments.ts';
import type { RedisServer } from '../stack/redis.ts';
import { scratchFolder } from '../support/folders.ts';
import { until } from '../support/until.ts';
import { hasServers, kafka, ownRedis, proxyToRedis } from './servers.ts';
import { Trial } from './trial.ts';

const says = (server: RedisServer, text: string, ...command: string[]) =>
  until(async () => (await server.cli(...command)).includes(text));

/** How far `ratings` has read the first partition of its topic, according to one server. */
async function offsetAt(server: RedisServer, { settings }: Trial): Promise<number> {
  const control = `${settings.namespace}:{ratings}:_control`;
  return JSON.parse(await server.cli('HGET', control, `at:${settings.topicPrefix}.ratings-0`))
    .offset;
}

/** Moves a processor's keys a few at a time, so that for a while both nodes have some. */
async function migrate(processor: string, from: ClusterNode, to: ClusterNode) {
  const slot = await from.cli('CLUSTER', 'KEYSLOT', processor);
  expect(await to.cli('CLUSTER', 'SETSLOT', slot, 'IMPORTING', from.id)).toBe('OK');
  expect(await from.cli('CLUSTER', 'SETSLOT', slot, 'MIGRATING', to.id)).toBe('OK');
  const move = `MIGRATE 127.0.0.1 ${to.port}`.split(' ');
  for (let keys: string; (keys = await from.cli('CLUSTER', 'GETKEYSINSLOT', slot, '5'));) {
    await from.cli(...move, '', '0', '60000', 'KEYS', ...keys.split('\n'));
  }
  for (const node of [to, from]) await node.cli('CLUSTER', 'SETSLOT', slot, 'NODE', to.id);
  expect(Number(await to.cli('CLUSTER', 'COUNTKEYSINSLOT', slot))).toBeGreaterThan(0);
}

/** The rules in some rows of the manual's table. */
function documentedRules(...purposes: string[]) {
  const manual = readFileSync(new URL('../../docs/operations.md', import.meta.url), 'utf8');
  const rulesTo = (purpose: string) =>
    new RegExp(`^\\| ${purpose} +\\|.*?\`(.+)\``, 'm').exec(manual)![1];
  return purposes.map(rulesTo).join(' ').replace('\\|', '|');
}

describe.runIf(hasServers)('the views stay exact', () => {
  test.each(['dies', 'goes on taking writes'])(
    'when Sentinel promotes a replica that is behind, and the primary %s',
    async (fate) => {
      const primary = await ownRedis({ config: ['repl-diskless-sync-delay 0'] });
      const link = await proxyToRedis(primary);
      const replica = await ownRedis({ config: [`replicaof 127.0.0.1 ${link.port}`] });
      await says(replica, 'master_link_status:up', 'INFO');
      const config = [`sentinel monitor main 127.0.0.1 ${primary.port} 1`];
      const sentinel = await ownRedis({ sentinel: true, config });
      const redis = `redis+sentinel://127.0.0.1:${sentinel.port}/main`;
      const trial = await Trial.open({ kafka, redis });
      trial.up();
      await trial.flowing();
      await until(() => offsetAt(replica, trial));

      link.cut();
      await until(async () => (await offsetAt(primary, trial)) > (await offsetAt(replica, trial)));
      const lost = await offsetAt(primary, trial);
      if (fate === 'dies') await primary.stop('SIGKILL');
      await says(sentinel, 'OK', 'SENTINEL', 'FAILOVER', 'main');
      await says(sentinel, `\nport\n${replica.port}\n`, 'SENTINEL', 'MASTER', 'main');
      await until(async () => (await offsetAt(replica, trial)) > lost);
      await trial.flowing();
      await trial.compare();
    },
  );

  test('when Redis Cluster moves the keys to another node, and that node dies', async () => {
    const nodes = await startCluster(3);
    for (const node of nodes) onTestFinished(() => node.stop('SIGKILL'));
    const [first, second, replica] = nodes;
    await says(replica, 'OK', 'CLUSTER', 'REPLICATE', second.id);
    await says(replica, 'master_link_status:up', 'INFO');
    const hosts = nodes.map(({ port }) => `127.0.0.1:${port}`);
    const rules = documentedRules('Run everything', 'Use a cluster').split(' ');
    for (const node of nodes) await node.cli('ACL', 'SETUSER', 'worker', 'on', '>secret', ...rules);
    const redis = `redis+cluster://worker:secret@${hosts.join()}`;
    const trial = await Trial.open({ kafka, redis, namespace: 'tailrace' });
    trial.up();
    await trial.flowing();

    for (const { name } of trial.pipeline.processors) {
      if (Number(await first.cli('CLUSTER', 'KEYSLOT', name)) < 8192)
        await migrate(name, first, second);
    }
    expect(await first.cli('DBSIZE')).toBe('0');
    await trial.flowing();

    await second.stop('SIGKILL');
    await says(replica, 'OK', 'CLUSTER', 'FAILOVER', 'TAKEOVER');
    await trial.flowing();
    await trial.compare();
  });

  test.runIf(hasOpenssl())('over TLS, as users with the documented ACLs and no more', async () => {
    const { port, cert, key, config } = await tlsPort(scratchFolder());
    const users = [
      `user worker on >secret ${documentedRules('Run everything', 'Use a `/DB`')}`,
      `user reader on >secret ${documentedRules('Query', 'Use a `/DB`')}`,
    ];
    const redis = await ownRedis({ config: [...config, ...users] });
    const as = (user: string) => `rediss://${user}:secret@127.0.0.1:${port}/1`;
    const redisTls = { ca: cert, cert, key };
    const trial = await Trial.open({ kafka, redis: as('worker'), redisTls, namespace: 'tailrace' });
    const worker = trial.up();
    await trial.flowing();
    expect(Number(await redis.cli('CLIENT', 'KILL', 'USER', 'worker'))).toBeGreaterThan(1);
    await trial.tailrace.json('rebuild', 'ratings');
    await trial.compare();
    expect(await redis.cli('ACL', 'LOG')).toBe('');
    expect(worker.output.stderr).not.toContain('secret');

    const reader = await Trial.open({ redis: as('reader'), redisTls, namespace: 'tailrace' });
    // A reader needs the most rights where Redis is full.
    await redis.cli('CONFIG', 'SET', 'maxmemory', '1');
    expect(await reader.disagreementsWith(trial.feeder.sent)).toEqual([]);
  });
});
