import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NotFound } from '../../../../core/errors.ts';
import { Codec } from '../../../../core/events/codec.ts';
import { rejectedRecords } from '../../../../core/runtime/loop/rejected-records.ts';
import { ratings, titles, titleTags } from '../../../../schemas/ratings.ts';
import { keywords, rollup } from '../../../../services/aggregate/ratings/keyword-queries.ts';
import { ratingsProcessor } from '../../../../services/aggregate/ratings/processor.ts';
import {
  averages,
  title,
  topTitles,
} from '../../../../services/aggregate/ratings/title-queries.ts';
import { mismatch } from '../../../support/mismatch.ts';
import { countingWrites, Pipeline, type Event } from '../../../support/pipeline.ts';
import { bothStores } from '../../../support/stores.ts';
import { RatingsOracle } from './oracle.ts';

const IDS = ['1', '01', '10', '__proto__', '{x}', 'a:b', '*', 'é😀'];
const KEYWORDS = ['drama', 'war', 'a:b', 'constructor'];
const id = fc.constantFrom(...IDS);
const keyword = fc.constantFrom(...KEYWORDS);
const deleted = fc.constantFrom(false, false, true);
const of = (kind, fields) => fc.record(fields).map((event): Event => [kind, event]);
const event = fc.oneof(
  {
    weight: 5,
    arbitrary: of(ratings, {
      user: fc.constantFrom('u', 'é', 'a rather long id', '__proto__'),
      title: id,
      rating: fc.constantFrom(null, 0, 0.5, 3.25, 5, -2, 10_000),
      timestamp: fc.constantFrom(-5, 0, 1, 2, 1_700_000_000_000),
    }),
  },
  of(titles, {
    id,
    name: fc.constantFrom(null, 'A', 'B'),
    keywords: fc.subarray(KEYWORDS),
    deleted,
  }),
  of(titleTags, { title: id, tag: keyword, deleted }),
);
const batch = fc.record({
  events: fc.array(event, { minLength: 1, maxLength: 25, size: 'max' }),
  repeated: fc.boolean(),
  restart: fc.boolean(),
});

async function expectAgreement(pipeline: Pipeline, oracle: RatingsOracle) {
  const agrees = async (query, parameters, expected) =>
    expect(mismatch(await pipeline.ask(query, parameters), expected, query.name)).toBe(undefined);
  const rows = oracle.rows();
  const short = (row) => ({ id: row.id, name: row.name, count: row.count, average: row.average });

  await agrees(averages, { limit: 0 }, rows.map(short));
  await agrees(keywords, { limit: 0 }, oracle.keywords());
  for (const id of IDS) {
    const row = rows.find((candidate) => candidate.id === id);
    if (row) await agrees(title, { id }, row);
    else await expect(pipeline.ask(title, { id })).rejects.toThrow(NotFound);
  }
  for (const keyword of [['drama'], ['a:b'], ['drama', 'war'], KEYWORDS]) {
    await agrees(rollup, { keyword }, oracle.rollup(keyword));
  }
  for (const by of ['average', 'count']) {
    const best = rows.toSorted((a, b) => b[by] - a[by]);
    await agrees(topTitles, { by, offset: 1, limit: 3 }, best.slice(1, 4).map(short));
    const passing = best.filter((row) => row.count >= 2 && row.keywords.includes('war'));
    await agrees(topTitles, { by, keyword: 'war', minCount: 2 }, passing.map(short));
  }
}

const rating = (user, title, rating, timestamp?): Event => [
  ratings,
  { user, title, rating, timestamp },
];

describe.each(bothStores())('ratings in the $store store', ({ settings }) => {
  test('every query equals the batch answer after each batch, across restarts', async () => {
    const history = fc.array(batch, { minLength: 4, maxLength: 7 });
    const property = fc.asyncProperty(history, async (batches) => {
      const pipeline = new Pipeline([ratingsProcessor], settings());
      const oracle = new RatingsOracle();
      try {
        for (const { events, repeated, restart } of batches) {
          const sent = repeated ? [...events, ...events.slice(0, 5)] : events;
          if (restart) await pipeline.stop();
          await pipeline.apply(sent);
          for (const [kind, fields] of sent) oracle.add(kind.name, fields);
          await expectAgreement(pipeline, oracle);
        }
        expect(await pipeline.differences()).toEqual([]);
      } finally {
        await pipeline.close();
      }
    });
    await fc.assert(property, { seed: 318, numRuns: 15, endOnFailure: true });
  });

  test('a filter that many titles pass, and one that only the worst pass, both rank rightly', async () => {
    const pipeline = Pipeline.forTest([ratingsProcessor], settings());
    const ids = Array.from({ length: 3000 }, (_, n) => n);
    await pipeline.apply(
      ids.flatMap((n): Event[] => [
        [titles, { id: n, keywords: [n % 2 ? 'odd' : 'even', n < 1200 ? 'poor' : 'good'] }],
        rating('u', n, n / 1000),
      ]),
    );
    const best = async (parameters) => (await pipeline.ask(topTitles, parameters)).map((t) => t.id);
    expect(await best({ keyword: 'even', limit: 2, offset: 1 })).toEqual(['2996', '2994']);
    expect(await best({ keyword: 'poor', limit: 2, minCount: 1 })).toEqual(['1199', '1198']);
    expect(await best({ keyword: 'odd', limit: 0 })).toHaveLength(1500);
  });
});

test('a withdrawal keeps out an older rating that comes late, even after a restart', async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor]);
  await pipeline.apply([
    [titles, { id: 't' }],
    rating('u', 't', 4, 10),
    rating('u', 't', null, 30),
  ]);
  await pipeline.stop();
  await pipeline.apply([rating('u', 't', 2, 20)]);
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 0, average: 0 });
});

test('an undated rating is as late as its record', async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor]);
  await pipeline.apply([rating('u', 't', 1), rating('u', 't', 2), rating('u', 't', 3, 1000)]);
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 1, average: 2 });
});

test('deleting every title leaves no view key', async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor]);
  await pipeline.apply([[titles, { id: 't', keywords: ['k'] }], rating('u', 't', 4)]);
  await pipeline.apply([[titles, { id: 't', deleted: true }]]);
  expect([...(await pipeline.dump()).keys()].filter((key) => !key.startsWith('_'))).toEqual([]);
});

test("one rating's cost does not grow with the data", async () => {
  async function costWith(size: number) {
    const { counted, written } = countingWrites(ratingsProcessor);
    const pipeline = Pipeline.forTest([counted]);
    await pipeline.apply(
      Array.from({ length: size }, (_, n): Event[] => [
        [titles, { id: n, keywords: ['drama', 'war'] }],
        rating(n, 0, 3, 1),
        rating(n, n, 3, 1),
      ]).flat(),
    );
    Object.assign(written, { cells: 0, bytes: 0 });
    await pipeline.apply([rating(1, 0, 5, 2)]);
    const changed = { ...written };
    await pipeline.apply([rating(1, 0, 5, 2), rating(1, 0, 1, 1)]);
    expect(written, 'a repeated or late rating writes nothing').toEqual(changed);
    return changed;
  }
  const [small, large] = [await costWith(100), await costWith(20_000)];
  expect(small.cells).toBeGreaterThan(0);
  expect(large.cells).toBe(small.cells);
  expect(large.bytes).toBeLessThan(1500);
});

test("another producer's Avro is normalised and checked, however well its title is known", async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor], { partitions: 1 });
  await pipeline.apply([rating('u', 't', 1, 1)]);
  for (const fields of [
    { user: ' u ', rating: 2 },
    { user: '' },
    { rating: NaN },
    { timestamp: 2 ** 50 },
  ]) {
    const event = { user: 'v', title: 't', rating: 5, timestamp: 2, ...fields };
    const bytes = Buffer.alloc(100);
    await pipeline.append(
      ratings,
      0,
      't',
      bytes.subarray(0, Codec.of(ratings).encode(event, bytes, 0)),
    );
  }
  await pipeline.settle();
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 1, average: 2 });
  expect(await rejectedRecords(await pipeline.keyspace())).toHaveLength(3);
});
