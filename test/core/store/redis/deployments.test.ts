import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Unavailable } from '../../../../core/errors.ts';
import { openRedisStore } from '../../../../core/store/redis/redis-store.ts';
import { hasOpenssl } from '../../../stack/certificate.ts';
import { freePort } from '../../../stack/ports.ts';
import { hasRedis, type RedisOptions, type RedisServer, startRedis } from '../../../stack/redis.ts';
import { type ClusterNode, startCluster, tlsPort } from '../../../stack/redis-deployments.ts';
import { scratchFolder } from '../../../support/folders.ts';
import { ALWAYS, setField, storeContract } from '../store-contract.ts';

const PATIENCE = { timeout: 30_000, interval: 100 };
const found = hasRedis();

async function startForTest(options?: RedisOptions): Promise<RedisServer> {
  const server = await startRedis(options);
  onTestFinished(() => server.stop());
  return server;
}

describe.runIf(found)('the store on Redis Cluster', () => {
  const nodes: ClusterNode[] = [];
  const hosts = () => nodes.map(({ port }) => `127.0.0.1:${port}`).join();

  beforeAll(async () => void nodes.push(...(await startCluster())));
  afterAll(() => Promise.all(nodes.map((node) => node.stop())));

  storeContract((namespace) => openRedisStore(`redis+cluster://${hosts()}`, namespace));

  it('is at worst unavailable while its keys move to another node, and follows them', async () => {
    const store = await openRedisStore(`redis+cluster://${hosts()}`, 'x');
    onTestFinished(() => store.close());
    const space = store.keyspace('moving');
    const write = () => space.commit([setField('a', 'f', '1'), setField('b', 'f', '2')], ALWAYS);
    const read = (...keys: string[]) => space.together((at) => keys.map((k) => at.blobs(k, ['f'])));
    const [a, b] = [[Buffer.from('1')], [Buffer.from('2')]];
    await write();

    const slot = await nodes[0].cli('CLUSTER', 'KEYSLOT', 'moving');
    const [from, to] = Number(slot) < 8192 ? nodes : nodes.toReversed();
    const move = (key: string) =>
      from.cli('MIGRATE', '127.0.0.1', String(to.port), `x:{moving}:${key}`, '0', '60000');
    await to.cli('CLUSTER', 'SETSLOT', slot, 'IMPORTING', from.id);
    await from.cli('CLUSTER', 'SETSLOT', slot, 'MIGRATING', to.id);
    await move('a');
    expect([await read('a'), await read('b')]).toEqual([[a], [b]]);
    await expect(read('a', 'b')).rejects.toThrow(Unavailable);
    await expect(write()).rejects.toThrow(/is moving these keys/);

    await Promise.all([move('b'), move(ALWAYS.key)]);
    expect(await read('a', 'b')).toEqual([a, b]);
    for (const node of [to, from]) await node.cli('CLUSTER', 'SETSLOT', slot, 'NODE', to.id);
    expect(await read('a', 'b')).toEqual([a, b]);
  });

  it('says what is wrong with a URL that does not suit it', async () => {
    await expect(openRedisStore(nodes[0]!.url, 'x')).rejects.toThrow('use a redis+cluster:// URL');
    await expect(openRedisStore(`redis+cluster://me:pw@${hosts()}`, 'x')).rejects.toThrow(
      'refused the login',
    );
    await expect(
      openRedisStore(`redis+cluster://127.0.0.1:${await freePort()}`, 'x'),
    ).rejects.toThrow('cannot reach');
  });
});

it.runIf(found)('follows a Sentinel failover', async () => {
  const first = await startForTest({ config: ['repl-diskless-sync-delay 0'] });
  const second = await startForTest({ config: [`replicaof 127.0.0.1 ${first.port}`] });
  await expect.poll(() => second.cli('INFO'), PATIENCE).toContain('master_link_status:up');
  const sentinel = await startForTest({
    sentinel: true,
    config: [`sentinel monitor main 127.0.0.1 ${first.port} 1`, 'requirepass watch'],
  });
  const url = `redis+sentinel://127.0.0.1:${sentinel.port}`;
  await expect(openRedisStore(`${url}/main`, 'x')).rejects.toThrow('sentinelPassword');
  await expect(openRedisStore(`${url}/other?sentinelPassword=watch`, 'x')).rejects.toThrow(
    'knows no primary',
  );
  const store = await openRedisStore(`${url}/main?sentinelPassword=watch`, 'x');
  onTestFinished(() => store.close());
  const space = store.keyspace('films');
  await space.commit([setField('h', 'f', 'before')], ALWAYS);

  await expect
    .poll(() => sentinel.cli('-a', 'watch', 'SENTINEL', 'FAILOVER', 'main'), PATIENCE)
    .toBe('OK');
  await expect.poll(() => second.cli('ROLE'), PATIENCE).toMatch(/^master/);
  await vi.waitFor(async () => {
    await space.commit([setField('h', 'f', 'after')], ALWAYS);
    expect(await second.cli('HGET', 'x:{films}:h', 'f')).toBe('after');
  }, PATIENCE);
});

it.runIf(found && hasOpenssl())(
  'speaks TLS to a server that it trusts, and to no other',
  async () => {
    const { port, config, ...files } = await tlsPort(scratchFolder());
    const [cert, key] = [files.cert, files.key].map((path) => readFileSync(path, 'utf8'));
    await startForTest({ config });

    const url = `rediss://127.0.0.1:${port}`;
    await expect(openRedisStore(url, 'x')).rejects.toThrow(/TLS.*SELF_SIGNED/);
    const store = await openRedisStore(url, 'x', { tls: { ca: cert, cert, key } });
    onTestFinished(() => store.close());
    expect(await store.keyspace('films').commit([setField('h', 'f', 'v')], ALWAYS)).toBe(true);
  },
);
