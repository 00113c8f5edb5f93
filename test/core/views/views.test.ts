import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Kind } from '../../../core/events/kind.ts';
import type { Write } from '../../../core/store/store.ts';
import { combine, table } from '../../../core/views/table.ts';
import { defineView } from '../../../core/views/view.ts';
import { viewProcessor } from '../../../core/views/view-processor.ts';
import { ratings, titles, titleTags } from '../../../schemas/ratings.ts';
import { countingWrites, Pipeline, type Event } from '../../support/pipeline.ts';
import { bothStores } from '../../support/stores.ts';

const names = table(titles).map(({ name }) => name ?? undefined);
const named = table(ratings).join(
  'names',
  names,
  ({ title }) => [title],
  ({ user, rating }, [name]) => ({ user, rating, name }),
);
const distinct = table(ratings)
  .group('given', ({ title, rating }) => [[title, rating]])
  .map((given) => given.length);
const tags = table(titleTags).group('tags', ({ title, tag }) => [[title, tag]]);

const processor = viewProcessor({
  name: 'sample',
  version: 1,
  views: [
    defineView({
      from: named,
      contribute({ user, rating, name }, to) {
        to.count(`user:${user}`, 'sum', rating);
        to.count(`user:${user}`, 'count');
        to.mean(`user:${user}`, 'mean', { sum: 'sum', count: 'count', scale: 1 });
        if (name) to.member(`seen:${user}`, name);
        if (name) to.tally('names', name);
      },
    }),
    defineView({
      from: combine({ name: names, distinct, tags }),
      contribute({ name = null, distinct, tags }, to, id) {
        to.fields(`title:${id}`, { name, tags: tags?.map(({ value }) => value).join() ?? null });
        if (distinct) to.score('distinct', id, distinct);
      },
    }),
  ],
});

/** The same keys, from all the events at once. */
function batchAnswer(events: Event[]) {
  const latest = (kind, id) => {
    const all = events.filter(([k]) => k === kind).map(([, fields]) => fields);
    const inOrder = all.toSorted((a, b) => (a.timestamp ?? 0) - (b.timestamp ?? 0));
    const rows = [...new Map(inOrder.map((row) => [id(row), row])).values()];
    return rows.filter((row) => !row.deleted && row.rating !== null);
  };
  const rated = latest(ratings, (row) => `${row.user} ${row.title}`);
  const nameOf = new Map(latest(titles, (row) => row.id).map((row) => [row.id, row.name]));
  const tagged = latest(titleTags, (row) => `${row.title} ${row.tag}`);

  const keys = new Map();
  const set = (key, name, value) => keys.set(key, (keys.get(key) ?? new Map()).set(name, value));
  for (const { user, title } of rated) {
    const own = rated.filter((row) => row.user === user).map((row) => row.rating);
    const sum = own.reduce((a, b) => a + b);
    if (sum !== 0) set(`user:${user}`, 'sum', String(sum));
    set(`user:${user}`, 'count', String(own.length));
    set(`user:${user}`, 'mean', String(sum / own.length));
    set(
      'distinct',
      title,
      new Set(rated.filter((r) => r.title === title).map((r) => r.rating)).size,
    );
    const name = nameOf.get(title);
    if (!name) continue;
    set(`seen:${user}`, name, null);
    set('names', name, rated.filter((row) => nameOf.get(row.title) === name).length);
  }
  for (const [id, name] of nameOf) if (name) set(`title:${id}`, 'name', name);
  for (const { title } of tagged) {
    const own = tagged.filter((row) => row.title === title).map((row) => row.tag);
    set(`title:${title}`, 'tags', own.sort().join());
  }
  return keys;
}

const id = fc.constantFrom('1', '2', '3', 'a:b');
const deleted = fc.constantFrom(false, false, true);
const of = (kind, fields) => fc.record(fields).map((event): Event => [kind, event]);
const event = fc.oneof(
  of(ratings, {
    user: fc.constantFrom('u', 'v', 'w'),
    title: id,
    rating: fc.constantFrom(null, -1, 1, 2),
    timestamp: fc.nat(3),
  }),
  of(titles, { id, name: fc.constantFrom(null, 'A', 'B'), deleted }),
  of(titleTags, { title: id, tag: fc.constantFrom('x', 'y', 'z'), deleted }),
);

const viewsOf = async (pipeline: Pipeline) =>
  new Map([...(await pipeline.dump())].filter(([key]) => !key.startsWith('_')));

describe.each(bothStores())('views in the $store store', ({ settings }) => {
  test('joins, groups and combinations equal the batch answer, and vanish with their rows', async () => {
    const batch = fc.tuple(fc.array(event, { minLength: 1, maxLength: 15 }), fc.boolean());
    const property = fc.asyncProperty(
      fc.array(batch, { minLength: 5, maxLength: 8 }),
      async (batches) => {
        const pipeline = new Pipeline([processor], settings());
        const sent: Event[] = [];
        try {
          for (const [events, restart] of batches) {
            if (restart) await pipeline.stop();
            await pipeline.apply(events);
            sent.push(...events);
            expect(await viewsOf(pipeline)).toEqual(batchAnswer(sent));
          }
          expect(await pipeline.differences()).toEqual([]);
          await pipeline.apply(
            sent.map(([kind, fields]) => [
              kind,
              kind.deletion(kind.identity.map((f) => fields[f])),
            ]),
          );
          expect([...(await pipeline.dump()).keys()].filter((k) => k !== '_rows:ratings')).toEqual(
            [],
          );
        } finally {
          await pipeline.close();
        }
      },
    );
    await fc.assert(property, { seed: 42, numRuns: 15, endOnFailure: true });
  });

  test('one change that reaches more rows than a commit holds is applied whole', async () => {
    const pipeline = Pipeline.forTest([processor], settings());
    const rated = Array.from({ length: 3000 }, (_, user): Event => [
      ratings,
      { user, title: 't', rating: 1 },
    ]);
    await pipeline.apply([[titles, { id: 't', name: 'Old' }], ...rated]);
    await pipeline.apply([[titles, { id: 't', name: 'New' }]]);
    const views = await pipeline.keyspace();
    expect(await views.top('names')).toEqual([{ member: 'New', score: 3000 }]);
    expect(await views.members('seen:2999')).toEqual(['New']);
    expect(await pipeline.differences()).toEqual([]);
  });
});

test('a change that a join cannot see does not reach the rows that refer to it', async () => {
  const { counted, written } = countingWrites(processor);
  const pipeline = Pipeline.forTest([counted]);
  const rated = Array.from({ length: 200 }, (_, user): Event => [
    ratings,
    { user, title: 't', rating: 1 },
  ]);
  await pipeline.apply([[titles, { id: 't', name: 'Same' }], ...rated]);
  written.cells = 0;
  await pipeline.apply([[titles, { id: 't', name: 'Same', keywords: ['new'] }]]);
  expect(written.cells).toBe(1);
});

test('a round may begin when the store has any part of the last one', async () => {
  const rounds = fc.array(fc.tuple(fc.array(event, { maxLength: 10 }), fc.nat(12)), {
    minLength: 4,
  });
  const property = fc.asyncProperty(rounds, async (batches) => {
    const pipeline = new Pipeline([processor]);
    try {
      const keyspace = await pipeline.keyspace();
      const commit = (writes: Write[]) => keyspace.commit(writes, { key: '_control', expect: {} });
      const shard = await processor.open(keyspace, 0);
      let rest: Write[] = [];
      for (const [events, early] of batches) {
        for (const [kind, fields] of events) shard.accept(kind as Kind, kind.read({ ...fields }));
        const writes = (await shard.flush()).flat();
        await commit([...rest, ...writes.slice(0, early)]);
        rest = writes.slice(early);
      }
      await commit(rest);
      expect(await viewsOf(pipeline)).toEqual(batchAnswer(batches.flatMap(([events]) => events)));
    } finally {
      await pipeline.close();
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 25, endOnFailure: true });
});

test('a group that grows long moves to a key of its own, and back when it shrinks', async () => {
  const pipeline = Pipeline.forTest([processor]);
  const all = Array.from({ length: 200 }, (_, n) => `tag ${100 + n}`);
  for (const [from, to, deleted, held] of [
    [0, 10, false, 10],
    [10, 150, false, 150],
    [150, 200, false, 200],
    [5, 200, true, 5],
  ] as const) {
    await pipeline.stop();
    await pipeline.apply(
      all.slice(from, to).map((tag) => [titleTags, { title: 't', tag, deleted }]),
    );
    const [group] = await tags.read(await pipeline.keyspace(), ['t']);
    expect(group!.map(({ value }) => value)).toEqual(all.slice(0, held));
    expect((await pipeline.dump()).has('_groups:tags:t')).toBe(held > 100);
  }
  expect(await pipeline.differences()).toEqual([]);
});

test('two groups may not share a name', () => {
  const views = [1, 2].map(() =>
    defineView({ from: names.group('same', () => []), contribute() {} }),
  );
  expect(() => viewProcessor({ name: 'clash', version: 1, views })).toThrow(/"same" cannot name/);
});
