import { describe, expect, onTestFinished, test } from 'vitest';
import { Fenced } from '../../../../core/runtime/commit/fence.ts';
import { intoCommits, weightOf, WHOLE_STEP_WEIGHT } from '../../../../core/runtime/commit/steps.ts';
import { clear } from '../../../../core/runtime/control/clear.ts';
import { CONTROL, setControl } from '../../../../core/runtime/control/control.ts';
import { Lease } from '../../../../core/runtime/control/lease.ts';
import { Claim } from '../../../../core/runtime/workers/claim.ts';
import { startProxy } from '../../../stack/proxy.ts';
import { hasRedis } from '../../../stack/redis.ts';
import { Pipeline } from '../../../support/pipeline.ts';
import { bothStores, useRedis } from '../../../support/stores.ts';
import { until } from '../../../support/until.ts';

const processor = { name: 'sample', version: 1, inputs: [], partitioned: false };
const increment = (name: string) => [
  { op: 'addToFields', key: 'counts', names: [name], values: ['1'] },
];
const pace = () => undefined;

async function open(settings) {
  const store = await Pipeline.forTest([], settings).connection.store();
  const keyspace = store.keyspace('sample');
  async function claim(through = store) {
    const taken = new Claim(through, processor, [0], () => {});
    await taken.take([]);
    return Object.assign(taken, { apply: (...commits) => taken.fences[0].apply(commits) });
  }
  const counts = async () => Object.fromEntries(await keyspace.hash('counts'));
  return { store, keyspace, claim, counts };
}

/** The store as a process sees it that dies after some commits. */
function dyingAfter(store, commits: number) {
  const keyspace = store.keyspace('sample');
  const commit = (...args) =>
    commits-- > 0 ? keyspace.commit(...args) : Promise.reject(new Error('died'));
  const mortal = new Proxy(keyspace, {
    get: (target, name) => (name === 'commit' ? commit : target[name].bind(target)),
  });
  return { keyspace: () => mortal, now: () => store.now() };
}

describe.each(bothStores())('commits to the $store store', ({ settings }) => {
  test('a former owner is refused', async () => {
    const { claim, counts } = await open(settings());
    const former = await claim();
    const current = await claim();
    await expect(former.apply(increment('a'))).rejects.toThrow(Fenced);
    await expect(former.beat(pace)).rejects.toThrow(Fenced);
    await current.apply(increment('a'));
    expect(await counts()).toEqual({ a: '1' });
  });

  test('an owner is refused once the store has been emptied', async () => {
    const { store, claim, counts } = await open(settings());
    const owner = await claim();
    await clear(store, 'sample', null);
    await expect(owner.apply(increment('a'))).rejects.toThrow(Fenced);
    expect(await counts()).toEqual({});
  });

  test('an idle owner notices a store that has gone back to before its last commit', async () => {
    const { keyspace, claim } = await open(settings());
    const owner = await claim();
    await owner.apply(increment('a'));
    await owner.beat(pace);
    await keyspace.commit(setControl({ 'seq:0': '0' }), { key: CONTROL, expect: {} });
    await expect(owner.beat(pace)).rejects.toThrow(Fenced);
    await expect(owner.apply(increment('a'))).rejects.toThrow(Fenced);
  });

  // One commit claims the shard, two park steps, and six apply them.
  test.each([1, 2, 3, 4, 5, 8])(
    'a flush of six steps is all or nothing after %i commits',
    async (n) => {
      const { store, keyspace, claim, counts } = await open(settings());
      const blob = [{ op: 'setFields', key: 'blobs', names: ['b'], values: [Buffer.of(0, 255)] }];
      const doomed = await claim(dyingAfter(store, n));
      const flush = doomed.apply(...'aabbc'.split('').map(increment), [...increment('c'), ...blob]);
      await expect(flush).rejects.toThrow('died');

      await claim();
      const sealed = n >= 4;
      expect(await counts()).toEqual(sealed ? { a: '2', b: '2', c: '2' } : {});
      expect(await keyspace.blobs('blobs', ['b'])).toEqual([sealed ? Buffer.of(0, 255) : null]);
      expect(await keyspace.size('_pending:0', 'hash')).toBe(0);
    },
  );

  test('a hold keeps a commit waiting until it is released', async () => {
    const { store, keyspace, claim, counts } = await open(settings());
    let clockReads = 0;
    const owner = await claim({ keyspace: () => keyspace, now: () => (clockReads++, store.now()) });
    const hold = new Lease(store, keyspace, 'hold');
    await hold.take();
    const applied = owner.apply(increment('a'));
    await until(() => clockReads > 2);
    expect(await counts()).toEqual({});
    await hold.release();
    await applied;
    expect(await counts()).toEqual({ a: '1' });
  });

  test('a hold whose holder has died keeps nothing waiting', async () => {
    const { keyspace, claim, counts } = await open(settings());
    const owner = await claim();
    await keyspace.commit(setControl({ hold: 'dead', 'hold-until': '1' }), {
      key: CONTROL,
      expect: {},
    });
    await owner.apply(increment('a'));
    expect(await counts()).toEqual({ a: '1' });
  });

  test('a clearing that was left half done is finished before the next claim', async () => {
    const { keyspace, claim, counts } = await open(settings());
    const halfDone = [
      ...increment('stale'),
      ...setControl({ clearing: 'dead', 'clearing-until': '1' }),
    ];
    await keyspace.commit(halfDone, { key: CONTROL, expect: {} });
    await claim();
    expect(await counts()).toEqual({});
  });
});

describe.runIf(hasRedis())('through a bad network', () => {
  const redis = useRedis();

  test('a commit whose reply is lost counts once', async () => {
    const proxy = await startProxy(redis().port);
    onTestFinished(() => proxy.stop());
    const { claim, counts } = await open({ redis: { url: `redis://127.0.0.1:${proxy.port}` } });
    const owner = await claim();
    await Promise.all([proxy.loseReplyTo('unlucky'), owner.apply(increment('unlucky'))]);
    await owner.apply(increment('next'));
    expect(await counts()).toEqual({ unlucky: '1', next: '1' });
  });

  test.each(['park', 'first'])(
    'so does each step of a flush that loses the reply to %s',
    async (text) => {
      const proxy = await startProxy(redis().port);
      onTestFinished(() => proxy.stop());
      const { claim, counts } = await open({ redis: { url: `redis://127.0.0.1:${proxy.port}` } });
      const owner = await claim();
      const steps = ['first', 'park', 'third', 'fourth'].map(increment);
      await Promise.all([proxy.loseReplyTo(text), owner.apply(...steps)]);
      await owner.apply(increment('first'));
      expect(await counts()).toEqual({ first: '2', park: '1', third: '1', fourth: '1' });
    },
  );
});

test('steps are joined or cut so that no commit is too heavy, and keep their order', () => {
  const names = Array.from({ length: WHOLE_STEP_WEIGHT * 2 }, (_, n) => String(n));
  const heavy = [{ op: 'setScores', key: 'scores', names, values: names.map(Number) }];
  const commits = intoCommits([increment('a'), increment('b'), heavy, increment('c')], 100);
  expect(commits[0]).toEqual([...increment('a'), ...increment('b')]);
  expect(Math.max(...commits.map(weightOf))).toBeLessThanOrEqual(100);
  expect(commits.flat().flatMap((write) => write.names)).toEqual(['a', 'b', ...names, 'c']);
});

test('a step of moderate weight stays whole, in a commit of its own', () => {
  const names = Array.from({ length: WHOLE_STEP_WEIGHT / 2 }, (_, n) => String(n));
  const step = [{ op: 'removeFields', key: 'fields', names }];
  const steps = [increment('a'), step, increment('b')];
  expect(intoCommits(steps, 100)).toEqual(steps);
});
