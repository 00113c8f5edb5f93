/** What every store adapter must do. */
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Failure } from '../../../core/errors.ts';
import type { Guard, Keyspace, KeyType, Store, Write } from '../../../core/store/store.ts';
import { NaiveKeyspace } from './naive-keyspace.ts';
import { KEYS, NAMES, score, write } from './random-writes.ts';

export const ALWAYS: Guard = { key: '_owner', expect: {} };

export function setField(key: string, name: string, value: string | Buffer): Write {
  return { op: 'setFields', key, names: [name], values: [value] };
}

export function addToField(key: string, name: string, value: string): Write {
  return { op: 'addToFields', key, names: [name], values: [value] };
}

async function keysOf(space: Keyspace): Promise<Map<string, KeyType>> {
  const keys = new Map<string, KeyType>();
  for await (const page of space.keys()) for (const { key, type } of page) keys.set(key, type);
  return keys;
}

/** Bytes come back as hex, which compares far more quickly. */
async function scanAll(space: Keyspace, key: string, type: KeyType): Promise<Map<string, unknown>> {
  const entries = new Map<string, unknown>();
  let cursor: string | undefined;
  do {
    const page = await space.scan(key, type, cursor);
    for (const { name, value } of page.entries) entries.set(name, plain(value));
    cursor = page.cursor;
  } while (cursor !== undefined);
  return entries;
}

function plain(value: Buffer | number | null | undefined): string | number | null {
  return Buffer.isBuffer(value) ? value.toString('hex') : (value ?? null);
}

async function expectSame(space: Keyspace, model: NaiveKeyspace): Promise<void> {
  const listed = await keysOf(space);
  for (const type of ['hash', 'set', 'zset'] as const) {
    for (const key of KEYS[type]) {
      const entries = model.entries(key);
      const values = NAMES.map((name) => entries.get(name));
      const scanned = await scanAll(space, key, type);
      expect(listed.get(key)).toBe(entries.size > 0 ? type : undefined);
      expect([await space.size(key, type), scanned.size]).toEqual([entries.size, entries.size]);
      expect(NAMES.map((name) => scanned.get(name))).toEqual(
        values.map((v) => (v === undefined ? v : type === 'set' ? null : plain(v))),
      );
      if (type === 'hash') {
        const texts = values.map((value) => value?.toString() ?? null);
        const hash = await space.hash(key);
        expect(NAMES.map((name) => hash.get(name) ?? null)).toEqual(texts);
        expect(await space.fields(key, NAMES)).toEqual(texts);
        expect((await space.blobs(key, NAMES)).map(plain)).toEqual(values.map(plain));
      } else if (type === 'set') {
        expect((await space.members(key)).sort()).toEqual([...entries.keys()].sort());
        expect(await space.contains(key, NAMES)).toEqual(NAMES.map((name) => entries.has(name)));
        expect(await space.fields(`_extras:${key}`, NAMES)).toEqual(
          values.map((count) => (Number(count) > 1 ? String(Number(count) - 1) : null)),
        );
      } else {
        expect(await space.scores(key, NAMES)).toEqual(values.map(plain));
        expect(await space.top(key)).toEqual(model.top(key, {}));
      }
    }
  }
  const { members, scores } = await space.intersect(KEYS.set, KEYS.zset);
  const common = NAMES.filter((name) => KEYS.set.every((key) => model.entries(key).has(name)));
  expect(members.toSorted()).toEqual(common.sort());
  expect(scores).toEqual(
    KEYS.zset.map((key) => members.map((member) => plain(model.entries(key).get(member)))),
  );
}

/** Stores that `open` gives for one namespace must share their data. */
export function storeContract(open: (namespace: string) => Promise<Store>): void {
  let namespace: string;
  let store: Store;
  let space: Keyspace;
  let opened: Store[];

  async function another(name = namespace): Promise<Store> {
    opened.push(await open(name));
    return opened.at(-1)!;
  }

  beforeEach(async () => {
    opened = [];
    namespace = randomUUID();
    store = await another();
    space = store.keyspace('films');
  });
  afterEach(() => Promise.all(opened.map((each) => each.close())));

  it('agrees with a naive model after every random commit', async () => {
    const range = fc.record(
      { offset: fc.nat(20), limit: fc.nat(12), above: score },
      { requiredKeys: [] },
    );
    const step = fc.tuple(fc.array(write, { maxLength: 8 }), fc.array(range));
    let run = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 8 }), async (steps) => {
        const space = store.keyspace(`run${run++}`);
        const model = new NaiveKeyspace();
        for (const [writes, ranges] of steps) {
          expect(await space.commit(writes, ALWAYS)).toBe(true);
          for (const each of writes) model.apply(each);
          await expectSame(space, model);
          for (const key of KEYS.zset) {
            for (const range of ranges) {
              expect(await space.top(key, range)).toEqual(model.top(key, range));
              const above = range.above ?? 0;
              expect(await space.countAbove(key, above)).toBe(model.top(key, { above }).length);
            }
            const order = model.top(key, {}).map(({ member }) => member);
            const asked = [...order, 'no such member'];
            const positions = await Promise.all(asked.map((name) => space.position(key, name)));
            expect(positions).toEqual([...order.keys(), null]);
          }
        }
      }),
      { seed: 318, numRuns: 25, endOnFailure: true },
    );
  });

  it('commits only while the guard holds, so a resent commit counts once', async () => {
    const writes = [addToField('h', 'n', '1'), setField('_owner', 'sequence', '1')];
    const guard = { key: '_owner', expect: { sequence: null } };
    expect(await space.commit(writes, guard)).toBe(true);
    expect(await space.commit(writes, guard)).toBe(false);
    expect(await space.commit(writes, { key: '_owner', expect: { sequence: '1', x: '' } })).toBe(
      false,
    );
    expect(await space.commit([], { key: '_owner', expect: { sequence: '1', x: null } })).toBe(
      true,
    );
    expect(await space.fields('h', ['n'])).toEqual(['1']);
  });

  it('writes a mean as JavaScript prints it', async () => {
    const cases = fc.sample(
      fc.tuple(
        fc.oneof(fc.integer(), fc.bigInt(-(2n ** 62n), 2n ** 62n), fc.nat(9)),
        fc.oneof(fc.integer({ min: 1 }), fc.constantFrom(1, 3, 10, 2 ** 17, -7)),
        fc.constantFrom(1, 1000, 1e9, 1e-6),
      ),
      { seed: 7, numRuns: 2000 },
    );
    const writes = cases.flatMap(([sum, count, scale], i): Write[] => [
      { op: 'addToFields', key: `${i}`, names: ['s', 'c'], values: [`${sum}`, `${count}`] },
      { op: 'setMean', key: `${i}`, name: 'mean', sum: 's', count: 'c', scale },
    ]);
    await space.commit(writes, ALWAYS);
    const means = await Promise.all(cases.map((_, i) => space.fields(`${i}`, ['mean'])));
    expect(means.flat()).toEqual(cases.map(([s, c, scale]) => String(Number(s) / c / scale)));
  });

  it('takes long writes, long reads and large values', async () => {
    const names = Array.from({ length: 9001 }, (_, i) => String(i).padStart(4, '0'));
    const ones = names.map(() => 1);
    const large = Buffer.alloc(5 << 20, 'large\xff', 'latin1');
    await space.commit(
      [
        { op: 'setFields', key: 'h', names, values: names.map((name) => Buffer.from(name)) },
        { op: 'addToMembers', key: 's', names, values: ones, extras: '_s' },
        { op: 'setScores', key: 'z', names, values: ones },
        setField('large', 'value', large),
        ...names.slice(0, 2500).map((name) => setField(`k:${name}`, 'f', 'v')),
      ],
      ALWAYS,
    );
    expect(await space.fields('h', names)).toEqual(names);
    expect((await space.blobs('large', ['value']))[0]?.equals(large)).toBe(true);
    expect((await space.intersect(['s'], ['z'])).scores).toEqual([ones]);
    expect((await scanAll(space, 'z', 'zset')).size).toBe(names.length);
    expect((await keysOf(space)).size).toBe(2504);
    expect(await space.top('z', { offset: 5000, limit: 1 })).toEqual([
      { member: '5000', score: 1 },
    ]);

    const anew: Write = { op: 'setScores', key: 'h', names: ['x'], values: [2] };
    await space.commit([{ op: 'removeKey', key: 'h' }, anew], ALWAYS);
    expect(await space.top('h')).toEqual([{ member: 'x', score: 2 }]);
  });

  it('answers reads that ask for nothing', async () => {
    expect(await space.together((at) => [at.fields('h', []), at.scores('z', [])])).toEqual([
      [],
      [],
    ]);
    expect(await space.together(() => [])).toEqual([]);
    expect(await space.contains('s', [])).toEqual([]);
    expect(await space.intersect([], ['z'])).toEqual({ members: [], scores: [[]] });
  });

  it('stores half a surrogate pair as U+FFFD', async () => {
    await space.commit([setField('k\ud800', 'f\udc00', '\ud800\\ud800')], ALWAYS);
    expect(await space.hash('k\ufffd')).toEqual(new Map([['f\ufffd', '\ufffd\\ud800']]));
    expect(await space.fields('k\ud800', ['f\udc00'])).toEqual(['\ufffd\\ud800']);
  });

  it('writes nothing when a key has the wrong type or a value is bad', async () => {
    await space.commit([setField('h', 'f', 'v')], ALWAYS);
    const first = setField('first', 'f', 'v');
    const scores = (key: string, value: number): Write[] => [
      first,
      { op: 'setScores', key, names: ['m'], values: [value] },
    ];
    await expect(space.commit(scores('h', 1), ALWAYS)).rejects.toThrow(
      /h is a hash.*rebuild films/,
    );
    await expect(space.commit(scores('first', 1), ALWAYS)).rejects.toThrow(/first is a hash/);
    await expect(space.commit(scores('z', NaN), ALWAYS)).rejects.toThrow(RangeError);
    await expect(space.commit([first, addToField('h', 'n', '1.5')], ALWAYS)).rejects.toThrow(
      RangeError,
    );
    await expect(space.members('h')).rejects.toThrow(Failure);
    await expect(space.together((at) => [at.hash('h'), at.top('h')])).rejects.toThrow(Failure);
    expect(await keysOf(space)).toEqual(new Map([['h', 'hash']]));
  });

  it('reads together from one snapshot while another client commits', async () => {
    const writer = (await another()).keyspace('films');
    const both: Write[] = [
      addToField('h', 'n', '1'),
      { op: 'addToScores', key: 'z', names: ['n'], values: [1] },
    ];
    for (let i = 0; i < 50; i++) {
      const reading = space.together((at) => [at.fields('h', ['n']), at.top('z')]);
      const [[[field], top]] = await Promise.all([reading, writer.commit(both, ALWAYS)]);
      expect(Number(field)).toBe(top[0]?.score ?? 0);
      expect(await space.scores('z', ['n'])).toEqual([i + 1]);
    }
  });

  it('keeps namespaces and keyspaces apart', async () => {
    await space.commit([setField('h', 'f', 'v')], ALWAYS);
    const elsewhere = (await another(`${namespace}x`)).keyspace('films');
    for (const other of [elsewhere, store.keyspace('Films'), store.keyspace('f*')]) {
      expect([(await keysOf(other)).size, await other.size('h', 'hash')]).toEqual([0, 0]);
    }
  });

  it('tells watchers of announced commits until they stop watching', async () => {
    const [stopped, kept] = [vi.fn(), vi.fn()];
    const stop = await space.watch(stopped);
    await space.watch(kept);
    const writer = (await another()).keyspace('films');
    await writer.commit([setField('h', 'f', '1')], ALWAYS, { announce: true });
    await vi.waitFor(
      () => expect([stopped, kept].map((f) => f.mock.calls.length)).toEqual([1, 1]),
      10_000,
    );
    stop();
    await writer.commit([setField('h', 'f', '2')], ALWAYS, { announce: true });
    await vi.waitFor(() => expect(kept).toHaveBeenCalledTimes(2), 10_000);
    expect(stopped).toHaveBeenCalledTimes(1);
  });

  it('has a clock, is safe as it comes, and refuses work once closed', async () => {
    expect(Math.abs((await store.now()) - Date.now())).toBeLessThan(60_000);
    await store.checkSafety();
    await store.close();
    await expect(space.hash('h')).rejects.toThrow('the store is closed');
  });
}
