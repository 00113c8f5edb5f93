import { inspect } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Failure, Unavailable } from '../../../../core/errors.ts';
import { ReadOnly } from '../../../../core/store/read-only.ts';
import { openRedisStore } from '../../../../core/store/redis/redis-store.ts';
import type { Write } from '../../../../core/store/store.ts';
import { freePort } from '../../../stack/ports.ts';
import { hasRedis, type RedisServer, startRedis } from '../../../stack/redis.ts';
import { addToField, ALWAYS, setField, storeContract } from '../store-contract.ts';

describe.runIf(hasRedis())('the Redis store', () => {
  let redis: RedisServer;
  beforeAll(async () => void (redis = await startRedis()));
  afterAll(() => redis.stop());

  storeContract((namespace) => openRedisStore(redis.url, namespace));

  async function open(namespace: string, url = redis.url) {
    const store = await openRedisStore(url, namespace);
    onTestFinished(() => store.close());
    return { store, space: store.keyspace('films') };
  }

  async function configure(name: string, value: string, usual: string) {
    await redis.cli('CONFIG', 'SET', name, value);
    onTestFinished(async () => {
      await redis.cli('CONFIG', 'SET', name, usual);
    });
  }

  it('keeps keys where redis-cli finds them, in the database that the URL names', async () => {
    const { space } = await open('plain', `127.0.0.1:${redis.port}/3`);
    await space.commit([setField('title:318', 'name', 'Heat')], ALWAYS);
    expect(await redis.cli('-n', '3', 'HGETALL', 'plain:{films}:title:318')).toBe('name\nHeat');
    await expect(open('plain', `${redis.url}/99`)).rejects.toThrow(/DB index is out of range/);
  });

  it('lists a key of a foreign type, so that it can be removed', async () => {
    const { space } = await open('foreign');
    await redis.cli('SET', 'foreign:{films}:h', 'text');
    await expect(space.commit([setField('h', 'f', 'v')], ALWAYS)).rejects.toThrow(/h is a string/);
    const keys = [];
    for await (const page of space.keys()) keys.push(...page.map(({ key }) => key));
    expect(keys).toEqual(['h']);
  });

  it('refuses commits after one stopped midway, until a rebuild clears the mark', async () => {
    const { space } = await open('partial');
    const write = [setField('other', 'f', 'v')];
    const rebuild = /stopped midway.*not an integer.*tailrace rebuild films/;
    await redis.cli('HSET', 'partial:{films}:h', 'n', 'text');
    await expect(space.commit([addToField('h', 'n', '1')], ALWAYS)).rejects.toThrow(rebuild);
    await expect(space.commit(write, ALWAYS)).rejects.toThrow(rebuild);
    const repair: Write[] = [setField(ALWAYS.key, 'token', 't'), { op: 'removeKey', key: 'h' }];
    expect(await space.commit(repair, ALWAYS)).toBe(true);
    await expect(space.commit(write, ALWAYS)).rejects.toThrow(rebuild);
    await space.commit([{ op: 'removeKey', key: ALWAYS.key }], ALWAYS);
    expect(await space.commit(write, ALWAYS)).toBe(true);
  });

  it('writes nothing when out of memory, but still removes keys', async () => {
    const { space } = await open('full');
    await space.commit([setField('h', 'f', 'v')], ALWAYS);
    await configure('maxmemory', '1', '0');
    const remove: Write = { op: 'removeKey', key: 'h' };
    const refused = space.commit([remove, setField('g', 'f', 'v')], ALWAYS);
    await expect(refused).rejects.toThrow(Unavailable);
    await expect(refused).rejects.toThrow(/out of memory/);
    expect([await space.size('h', 'hash'), await space.top('z')]).toEqual([1, []]);
    expect(await space.commit([remove], ALWAYS)).toBe(true);
  });

  it('still reads several keys at one moment when out of memory', async () => {
    const { space } = await open('crowded');
    const score: Write = { op: 'setScores', key: 'z', names: ['m'], values: [1] };
    await space.commit([setField('h', 'f', 'v'), score], ALWAYS);
    await configure('maxmemory', '1', '0');
    expect(await space.together((at) => [at.fields('h', ['f']), at.top('z')])).toEqual([
      ['v'],
      [{ member: 'm', score: 1 }],
    ]);
  });

  it('refuses an eviction policy that could drop its keys', async () => {
    const { store } = await open('evict');
    await configure('maxmemory-policy', 'volatile-lru', 'noeviction');
    await store.checkSafety();
    await configure('maxmemory-policy', 'allkeys-lru', 'noeviction');
    await expect(store.checkSafety()).rejects.toThrow(/allkeys-lru.*noeviction/);
  });

  it.each([
    ['commands', '~acl:* +@all -@write'],
    ['keys', '%R~acl:* +@read +eval_ro +@transaction +time'],
  ])('serves a user whose %s are read-only', async (user, rules) => {
    await (
      await open('acl')
    ).space.commit([{ op: 'setScores', key: 'z', names: ['m'], values: [1] }], ALWAYS);
    await redis.cli('ACL', 'SETUSER', user, 'on', '>p@ss/w', ...rules.split(' '));
    const { space } = await open('acl', `redis://${user}:p%40ss%2Fw@127.0.0.1:${redis.port}`);
    expect(await space.together((at) => [at.top('z'), at.intersect(['s'], ['z'])])).toEqual([
      [{ member: 'm', score: 1 }],
      { members: [], scores: [[]] },
    ]);
    await expect(space.commit([setField('h', 'f', 'v')], ALWAYS)).rejects.toThrow(ReadOnly);
  });

  it('commits for a user who may not publish', async () => {
    await redis.cli('ACL', 'SETUSER', 'quiet', 'on', '>pw', '~*', 'resetchannels', '+@all');
    const { space } = await open('quiet', `redis://quiet:pw@127.0.0.1:${redis.port}`);
    expect(await space.commit([setField('h', 'f', 'v')], ALWAYS, { announce: true })).toBe(true);
    await expect(space.watch(() => {})).rejects.toThrow(/ACL/);
  });

  it('says that a login is wrong, and never shows the password', async () => {
    const error = await open('x', `redis://me:hunter2@127.0.0.1:${redis.port}`).catch(
      (e: Error) => e,
    );
    expect(error).toEqual(
      new Failure(
        `Redis at 127.0.0.1:${redis.port} refused the login; check the user and password in the URL`,
      ),
    );
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  });

  it('is unavailable while Redis is down, and comes back by itself', async () => {
    const port = await freePort();
    const url = `redis://127.0.0.1:${port}`;
    const down = new Unavailable(`cannot reach Redis at 127.0.0.1:${port}; is it running?`);
    await expect(open('restart', url)).rejects.toEqual(down);

    let server = await startRedis({ port });
    onTestFinished(() => server.stop());
    const { space } = await open('restart', url);
    const listener = vi.fn();
    await space.watch(listener);
    await server.stop();
    await expect(space.hash('h')).rejects.toEqual(down);
    await expect(space.together((at) => [at.hash('h')])).rejects.toEqual(down);

    server = await startRedis({ port });
    await vi.waitFor(() => expect(listener).toHaveBeenCalledTimes(1), 10_000);
    expect(await space.commit([setField('h', 'f', 'v')], ALWAYS, { announce: true })).toBe(true);
    await vi.waitFor(() => expect(listener).toHaveBeenCalledTimes(2), 10_000);
  });

  it('is unavailable for commits while Redis is a replica', async () => {
    const { space } = await open('replica');
    await redis.cli('REPLICAOF', '127.0.0.1', String(await freePort()));
    const refused = space.commit([setField('h', 'f', 'v')], ALWAYS);
    await refused.catch(() => {});
    await redis.cli('REPLICAOF', 'NO', 'ONE');
    await expect(refused).rejects.toThrow(Unavailable);
    await expect(refused).rejects.toThrow(/read-only replica/);
    expect(await space.commit([setField('h', 'f', 'v')], ALWAYS)).toBe(true);
  });
});
