import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { openRedisStore } from '../../../../core/store/redis/redis-store.ts';
import { freePort } from '../../../stack/ports.ts';
import { hasRedis, type RedisOptions, type RedisServer, startRedis } from '../../../stack/redis.ts';
import { available } from '../../../stack/requirement.ts';
import { ALWAYS, setField, storeContract } from '../store-contract.ts';

const PATIENCE = { timeout: 30_000, interval: 100 };
const found = hasRedis();

async function startForTest(options?: RedisOptions): Promise<RedisServer> {
  const server = await startRedis(options);
  onTestFinished(() => server.stop());
  return server;
}

describe.runIf(found)('the store on Redis Cluster', () => {
  const nodes: RedisServer[] = [];
  const hosts = () => nodes.map(({ port }) => `127.0.0.1:${port}`).join();

  beforeAll(async () => {
    for (const slots of [
      ['0', '8191'],
      ['8192', '16383'],
    ]) {
      const bus = String(await freePort());
      const node = await startRedis({ config: ['cluster-enabled yes', `cluster-port ${bus}`] });
      await node.cli('CLUSTER', 'ADDSLOTSRANGE', ...slots);
      await nodes[0]?.cli('CLUSTER', 'MEET', '127.0.0.1', String(node.port), bus);
      nodes.push(node);
    }
    for (const node of nodes) {
      await vi.waitUntil(async () => /state:ok/.test(await node.cli('CLUSTER', 'INFO')), PATIENCE);
    }
  });
  afterAll(() => Promise.all(nodes.map((node) => node.stop())));

  storeContract((namespace) => openRedisStore(`redis+cluster://${hosts()}`, namespace));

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

const hasOpenssl = available(
  'openssl',
  !spawnSync('openssl', ['version']).error,
  'install openssl',
);

it.runIf(found && hasOpenssl)(
  'speaks TLS to a server that it trusts, and to no other',
  async () => {
    const cwd = mkdtempSync(join(tmpdir(), 'tailrace-tls-'));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    const request = 'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=redis';
    execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], {
      cwd,
      stdio: 'ignore',
    });
    const [cert, key] = ['cert', 'key'].map((name) => readFileSync(join(cwd, name), 'utf8'));
    const port = await freePort();
    await startForTest({
      config: [
        `tls-port ${port}`,
        `tls-cert-file ${cwd}/cert`,
        `tls-key-file ${cwd}/key`,
        `tls-ca-cert-file ${cwd}/cert`,
      ],
    });

    const url = `rediss://127.0.0.1:${port}`;
    await expect(openRedisStore(url, 'x')).rejects.toThrow(/TLS.*SELF_SIGNED/);
    const store = await openRedisStore(url, 'x', { tls: { ca: cert, cert, key } });
    onTestFinished(() => store.close());
    expect(await store.keyspace('films').commit([setField('h', 'f', 'v')], ALWAYS)).toBe(true);
  },
);
