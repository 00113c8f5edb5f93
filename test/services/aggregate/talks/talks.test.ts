import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NotFound } from '../../../../core/errors.ts';
import { talks, talkTags, watchNext } from '../../../../schemas/talks.ts';
import * as queries from '../../../../services/aggregate/talks/queries.ts';
import { talksProcessor } from '../../../../services/aggregate/talks/views.ts';
import { countingWrites, Pipeline, type Event } from '../../../support/pipeline.ts';
import { bothStores } from '../../../support/stores.ts';
import { documentsOf } from './oracle.ts';

const IDS = ['1', '01', '1 2', '__proto__', '{x}', 'a:"b"', 'é😀'];
const TAGS = ['art', 'art history', '*', 'constructor'];
const id = fc.constantFrom(...IDS);
const text = fc.constantFrom(null, 'A', 'null', '"B"');
const of = (kind, fields) => fc.record(fields).map((event): Event => [kind, event]);
const eventOf = (deleted: fc.Arbitrary<boolean>) =>
  fc.oneof(
    of(talks, {
      id,
      title: text,
      speaker: text,
      details: fc.constantFrom(null, 'two\nlines'),
      posted: text,
      url: text,
      views: fc.constantFrom(null, 0, 2 ** 40),
      deleted,
    }),
    of(talkTags, { talk: id, tag: fc.constantFrom(...TAGS), deleted }),
    of(watchNext, { talk: id, next: id, url: text, deleted }),
  );
const identityOf = ([kind, fields]: Event) => kind.identity.map((field) => fields[field]);

async function expectAgreement(pipeline: Pipeline, events: Event[]) {
  const documents = documentsOf(events);
  expect(await pipeline.ask(queries.talks, { limit: 0 })).toEqual(documents);
  expect(await pipeline.ask(queries.talks, { offset: 1, limit: 2 })).toEqual(documents.slice(1, 3));
  for (const tag of TAGS) {
    expect(await pipeline.ask(queries.talks, { tag: tag.toUpperCase() })).toEqual(
      documents.filter(({ tags }) => tags.includes(tag)),
    );
  }
  for (const id of IDS) {
    const document = documents.find((candidate) => candidate.id === id);
    const answer = pipeline.ask(queries.talk, { id });
    await (document
      ? expect(answer).resolves.toEqual(document)
      : expect(answer).rejects.toThrow(NotFound));
  }
}

describe.each(bothStores())('talks in the $store store', ({ settings }) => {
  async function withPipeline<T>(use: (pipeline: Pipeline) => Promise<T>) {
    const pipeline = new Pipeline([talksProcessor], settings());
    return use(pipeline).finally(() => pipeline.close());
  }

  test('the queries equal the batch answer after each batch, and deleting all leaves no key', async () => {
    const event = eventOf(fc.constantFrom(false, false, false, true));
    const batch = fc.tuple(
      fc.array(event, { minLength: 1, maxLength: 30, size: 'max' }),
      fc.boolean(),
    );
    const property = fc.asyncProperty(fc.array(batch, { minLength: 3, maxLength: 6 }), (batches) =>
      withPipeline(async (pipeline) => {
        const history: Event[] = [];
        for (const [events, restart] of batches) {
          if (restart) await pipeline.stop();
          await pipeline.apply(events);
          history.push(...events);
          await expectAgreement(pipeline, history);
        }
        expect(await pipeline.differences()).toEqual([]);
        await pipeline.apply(history.map(([kind, fields]) => [kind, { ...fields, deleted: true }]));
        expect([...(await pipeline.dump()).keys()]).toEqual([]);
      }),
    );
    await fc.assert(property, { seed: 45, numRuns: 10, endOnFailure: true });
  });

  test('any order of the same rows, some of them repeated, gives the same keys', async () => {
    const orders = fc
      .uniqueArray(eventOf(fc.constant(false)), {
        minLength: 20,
        selector: (event) => JSON.stringify([event[0].name, identityOf(event)]),
      })
      .chain((rows) => {
        const repeated = [...rows, ...rows.slice(0, 5)];
        return fc.tuple(
          fc.constant(rows),
          fc.shuffledSubarray(repeated, { minLength: repeated.length }),
        );
      });
    const keysAfter = (events: Event[], batchSize: number) =>
      withPipeline(async (pipeline) => {
        for (let i = 0; i < events.length; i += batchSize) {
          await pipeline.apply(events.slice(i, i + batchSize));
        }
        await expectAgreement(pipeline, events);
        return pipeline.dump();
      });
    const property = fc.asyncProperty(orders, async ([rows, shuffled]) => {
      expect(await keysAfter(shuffled, 6)).toEqual(await keysAfter(rows, rows.length));
    });
    await fc.assert(property, { seed: 46, numRuns: 5, endOnFailure: true });
  });
});

test('a talk is one hash, which shows when a talk in its list is renamed or deleted', async () => {
  const pipeline = Pipeline.forTest([talksProcessor]);
  const hash = async () => Object.fromEntries((await pipeline.dump()).get('talk:a')!);
  await pipeline.apply([
    [watchNext, { talk: 'a', next: 'b' }],
    [talks, { id: 'a', title: 'First', views: 3 }],
    [talks, { id: 'b', title: 'Second' }],
  ]);
  await pipeline.apply([[talks, { id: 'b', title: 'Renamed' }]]);
  expect(await hash()).toEqual({
    title: 'First',
    views: '3',
    tags: '[]',
    watchNext: '[{"id":"b","url":null,"title":"Renamed"}]',
  });
  await pipeline.apply([[talks, { id: 'b', deleted: true }]]);
  expect(await hash()).toMatchObject({ watchNext: '[{"id":"b","url":null,"title":null}]' });
});

test('a change that leaves the title alone does not reach the lists that point to the talk', async () => {
  async function costWith(admirers: number) {
    const { counted, written } = countingWrites(talksProcessor);
    const pipeline = Pipeline.forTest([counted]);
    await pipeline.apply(
      Array.from({ length: admirers }, (_, n): Event[] => [
        [talks, { id: n, title: 'Same' }],
        [watchNext, { talk: n, next: 0 }],
      ]).flat(),
    );
    written.cells = 0;
    await pipeline.apply([[talks, { id: 0, title: 'Same', views: 1 }]]);
    return written.cells;
  }
  const few = await costWith(2);
  expect(few).toBeGreaterThan(0);
  expect(await costWith(300)).toBe(few);
});
