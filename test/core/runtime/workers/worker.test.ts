import { describe, expect, test } from 'vitest';
import { partitionOfKey } from '../../../../core/events/record-key.ts';
import { BatchWriter } from '../../../../core/log/batch-writer.ts';
import { clear } from '../../../../core/runtime/control/clear.ts';
import { CONTROL, setControl } from '../../../../core/runtime/control/control.ts';
import { rejectedRecords } from '../../../../core/runtime/loop/rejected-records.ts';
import { measureLag } from '../../../../core/runtime/tasks/lag.ts';
import { drop, rebuild } from '../../../../core/runtime/tasks/rebuild.ts';
import { waitForViews } from '../../../../core/runtime/tasks/wait.ts';
import { ratings, titles } from '../../../../schemas/ratings.ts';
import { ratingsProcessor } from '../../../../services/aggregate/ratings/processor.ts';
import { title } from '../../../../services/aggregate/ratings/title-queries.ts';
import { Pipeline, type Event } from '../../../support/pipeline.ts';
import { until } from '../../../support/until.ts';

const rating = (user, value = 4): Event => [ratings, { user, title: 't', rating: value }];
const home = partitionOfKey('t', 3);
const elsewhere = (home + 1) % 3;
const open = (settings = {}) => Pipeline.forTest([ratingsProcessor], settings);
const anyhow = { key: CONTROL, expect: {} };

/** Another log, which is to feed the views that `pipeline` has built. */
async function withOtherLog(pipeline: Pipeline, settings = {}) {
  await pipeline.stop();
  const other = open({ topicPrefix: pipeline.connection.settings.topicPrefix, ...settings });
  other.connection.store = () => pipeline.connection.store();
  return other;
}

describe("other producers' records", () => {
  test('one on the wrong partition is forwarded, and a second copy is ignored', async () => {
    const pipeline = open();
    await pipeline.append(titles, elsewhere, null, '{"id": "t", "name": "Stray"}');
    await pipeline.settle();
    expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ name: 'Stray' });

    await pipeline.apply([[titles, { id: 't', name: 'Later' }]]);
    await rebuild(pipeline.connection, ratingsProcessor, { timeoutMs: 60_000 });
    expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ name: 'Later' });
    expect(await pipeline.differences()).toEqual([]);
  });

  test('a bad one is kept with its place, bytes and reason, and the rest go on', async () => {
    const pipeline = open();
    const bad = '{"user": "u", "title": "t", "rating": "n/a"}';
    await pipeline.append(ratings, home, 't', bad);
    await pipeline.apply([rating('v')]);
    expect(await rejectedRecords(await pipeline.keyspace())).toMatchObject([
      {
        partition: home,
        offset: 0,
        reason: 'rating "n/a" is not a number',
        bytes: Buffer.from(bad),
      },
    ]);
    expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 1 });
  });

  test('a tombstone deletes a title, but names no rating', async () => {
    const pipeline = open();
    await pipeline.apply([[titles, { id: 't' }], rating('u')]);
    await pipeline.append(titles, home, 't', null);
    await pipeline.append(ratings, home, 't', null);
    await pipeline.settle();
    await expect(pipeline.ask(title, { id: 't' })).rejects.toThrow('there is no title "t"');
    const [reject] = await rejectedRecords(await pipeline.keyspace());
    expect(reject.reason).toMatch(/tombstone/);
  });
});

describe('a worker stops, and says what to do, when', () => {
  test.each([1, 3])('its topic was made anew and has %i records', async (records) => {
    const pipeline = open();
    await pipeline.apply([rating('u'), rating('v')]);
    const other = await withOtherLog(pipeline);
    await other.publish(Array.from({ length: records }, (_, user) => rating(user, 1)));
    await expect(other.start().done).rejects.toThrow(/made anew.*tailrace rebuild ratings/);
    await other.stop().catch(() => {});

    await rebuild(other.connection, ratingsProcessor, { timeoutMs: 60_000 });
    expect(await other.ask(title, { id: 't' })).toMatchObject({ count: records, average: 1 });
  });

  test('its topics have fewer partitions than the views were built from', async () => {
    const pipeline = open();
    await pipeline.apply([rating('u')]);
    const other = await withOtherLog(pipeline, { partitions: 2 });
    await expect(other.apply([rating('u')])).rejects.toThrow(/\(3 partitions\).*\(2 partitions\)/);
  });

  test('its topics have more, which a rebuild would not mend', async () => {
    const pipeline = open();
    await pipeline.apply([rating('u')]);
    const other = await withOtherLog(pipeline, { partitions: 4 });
    await expect(other.apply([rating('u')])).rejects.toThrow(/grown from 3 to 4/);
    await expect(rebuild(other.connection, ratingsProcessor, { timeoutMs: 1 })).rejects.toThrow(
      /grown/,
    );
    expect(await other.ask(title, { id: 't' })).toMatchObject({ count: 1 });
  });

  test.each([
    [{ settings: { bands: 2 } }, /built with the settings.*rebuild ratings/],
    [{ version: 2 }, /built by a later version; upgrade/],
  ])('the views were built for %j', async (other, message) => {
    const pipeline = Pipeline.forTest([{ ...ratingsProcessor, ...other }]);
    await pipeline.apply([rating('u')]);
    await pipeline.stop();
    pipeline.processors = [ratingsProcessor];
    await expect(pipeline.apply([rating('v')])).rejects.toThrow(message);
  });
});

test('a later version of a processor rebuilds its views', async () => {
  const pipeline = open();
  await pipeline.apply([rating('u')]);
  await pipeline.stop();
  const stale = { op: 'setFields', key: 'old-shape', names: ['a'], values: ['b'] };
  await (await pipeline.keyspace()).commit([stale], anyhow);
  pipeline.processors = [{ ...ratingsProcessor, version: 2 }];
  await pipeline.apply([rating('v')]);
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 2 });
  expect(await pipeline.differences()).toEqual([]);
});

test('a worker whose keys are removed while it reads its state starts over', async () => {
  let opens = 0;
  const unlucky = {
    ...ratingsProcessor,
    async open(stored, shard) {
      if (opens++ > 0) return ratingsProcessor.open(stored, shard);
      await clear(await pipeline.connection.store(), 'ratings', null);
      throw new Error('half of the state was gone');
    },
  };
  const pipeline = Pipeline.forTest([unlucky]);
  await pipeline.apply([rating('u')]);
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 1 });
});

test('lag fails, rather than show none, for a log that lacks the topics', async () => {
  const pipeline = open();
  await pipeline.apply([rating('u')]);
  const other = await withOtherLog(pipeline, { topicPrefix: 'misspelt' });
  await expect(measureLag(other.connection, [ratingsProcessor])).rejects.toThrow(/--topic-prefix/);
});

test('a second worker stands by, and takes over when the first leaves', async () => {
  const first = open();
  await first.apply([rating('u')]);
  const second = open(first.connection.settings);
  second.start();
  await until(() => second.reports.includes('standing by'));
  await first.stop();
  await second.apply([rating('v')]);
  expect(second.reports).toEqual(['standing by', 'owns every partition']);
  expect(await second.ask(title, { id: 't' })).toMatchObject({ count: 2 });
});

test('verify finds no difference while ratings pour in', async () => {
  const pipeline = open();
  pipeline.start();
  const done = new AbortController();
  const pouring = (async () => {
    for (let user = 0; !done.signal.aborted; user++) await pipeline.apply([rating(user, user % 5)]);
  })();
  for (let i = 0; i < 5; i++) expect(await pipeline.differences()).toEqual([]);
  done.abort();
  await pouring;
});

test('a processor cannot be dropped while it runs, and leaves nothing once it is', async () => {
  const pipeline = open();
  await pipeline.apply([rating('u')]);
  const store = await pipeline.connection.store();
  await expect(drop(store, 'ratings')).rejects.toThrow(/ratings is running/);
  await pipeline.stop();
  await drop(store, 'ratings');
  expect(await pipeline.dump()).toEqual(new Map());
  expect(await store.keyspace('ratings').size(CONTROL, 'hash')).toBe(0);
});

describe('waiting for the views', () => {
  const absent = { ...ratingsProcessor, name: 'absent' };

  test('passes over a processor that has never run', async () => {
    const pipeline = open();
    pipeline.start();
    const positions = await pipeline.publish([rating('u')]);
    await waitForViews(pipeline.connection, [absent, ratingsProcessor], positions, {
      timeoutMs: 60_000,
    });
    expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 1 });
  });

  test('needs at least one, and names it when it makes no progress', async () => {
    const pipeline = open();
    const positions = await pipeline.publish([rating('u')]);
    const waiting = waitForViews(pipeline.connection, [absent], positions, { timeoutMs: 20 });
    await expect(waiting).rejects.toThrow(/absent has made no progress/);
  });
});

test.each([
  ['ok', { age: 0, seen: 0, quiet: 0 }],
  ['catching up', { age: 100, seen: 0, quiet: 1 }],
  ['stalled', { age: 100, seen: 0, quiet: 100 }],
  ['stopped', { age: 100, seen: 100, quiet: 0 }],
])('lag is %s with %j', async (state, { age, seen, quiet }) => {
  const pipeline = open();
  const topics = await pipeline.connection.topics();
  const [topic] = await topics.ensure([ratings]);
  const writer = new BatchWriter();
  for (const ago of [age, 0]) writer.add(null, Buffer.from('{}'), Date.now() - ago * 1000);
  await topics.log.append({ topic: topic.name, partition: 0 }, writer.finish());
  const pulse = { owner: 'w', at: Date.now() - seen * 1000, rate: 7, quiet: quiet * 1000 };
  await (
    await pipeline.keyspace()
  ).commit(setControl({ 'pulse:0': JSON.stringify(pulse) }), anyhow);

  const [lag] = await measureLag(pipeline.connection, [ratingsProcessor]);
  expect(lag).toMatchObject({ partition: 0, events: 2, state });
  expect(lag.seconds).toBeGreaterThanOrEqual(age);
});
