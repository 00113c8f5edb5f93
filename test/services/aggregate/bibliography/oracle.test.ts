import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NotFound } from '../../../../core/errors.ts';
import { articles, authors, venues } from '../../../../schemas/bibliography.ts';
import { bibliographyProcessor } from '../../../../services/aggregate/bibliography/processor.ts';
import { bibliographyQueries } from '../../../../services/aggregate/bibliography/queries/all.ts';
import { mismatch } from '../../../support/mismatch.ts';
import { Pipeline, type Event } from '../../../support/pipeline.ts';
import { bothStores } from '../../../support/stores.ts';
import { oracle } from './oracle.ts';

const MAX_AUTHORS = 3;
const ARTICLES = ['1', '2', '10', '__proto__', 'a:b', '{x}'];
const AUTHORS = ['p', 'q', 'constructor', '*', 'r s'];
const VENUES = ['Acta', 'Acta B', 'Tide "Notes"'];
const TITLES = ['Rip currents', 'RIP CURRENTS', 'A strip of current', 'Οδός 海流 100%'];
const PATTERNS = ['%', 'rip c', 'rip%', '%current', '_', '%p_c%', '海', 'of', 'ΟΔΌΣ', 'q', '%a%b%'];

const one = fc.constantFrom;
const maybe = <T>(...values: T[]) => one<T | null>(null, ...values);
const some = <T>(item: fc.Arbitrary<T>, maxLength: number) => fc.array(item, { maxLength });
const of = (kind, fields) =>
  fc
    .record({ ...fields, deleted: one(false, false, false, false, true) })
    .map((row): Event => [kind, row]);

const name = maybe('Abcdefghi Jklm', 'Nopqrs Tuvwxyz', 'Nopqrs', 'Nopqrs Tuvwxyz Q');
const type = maybe('journal', 'journal', 'conference');
const article = of(articles, {
  id: one(...ARTICLES),
  title: maybe(...TITLES),
  year: maybe(1999, 2000, 2001),
  authors: some(
    fc.record({ id: one(...AUTHORS), name, org: maybe('Lab of Rip Currents', 'Q Lab') }),
    6,
  ),
  venue: maybe(...VENUES),
  venueType: type,
  volume: maybe('1', '1', '2'),
  keywords: some(one('x', 'y', 'z'), 3),
  fields: some(one('f', 'g'), 2),
  references: some(one(...ARTICLES), 5),
  reportedCitations: maybe(0, 1, 7),
});
const event = fc.oneof(
  { weight: 3, arbitrary: article },
  {
    weight: 2,
    arbitrary: of(authors, {
      id: one(...AUTHORS),
      name,
      nationality: maybe('it', 'nz', 'se'),
      bio: maybe('b'),
    }),
  },
  of(venues, { name: one(...VENUES), type, city: maybe('Oslo', 'Lima') }),
);

const each = (parameter: string, values: unknown[]) =>
  values.map((value) => ({ [parameter]: value }));
const thresholds = [{}, { moreThan: 1 }];
const periods = [...thresholds, { after: 1998 }, { after: 1999 }, { after: 1999, moreThan: 1 }];
const QUESTIONS: Record<keyof ReturnType<typeof oracle>, object[]> = {
  article: each('id', ARTICLES),
  author: each('id', AUTHORS),
  venue: each('name', VENUES),
  'find-authors': each('pattern', PATTERNS),
  'authors-of': each('article', ARTICLES),
  'authors-in-field': each('field', ['f', 'g']),
  'articles-of': each('author', AUTHORS),
  'articles-in-venue': each('name', VENUES),
  'find-articles': each('pattern', PATTERNS),
  'venue-of': each('title', [...TITLES, 'Rip', '%']),
  compatriots: each('title', TITLES),
  'top-keywords': each('nationality', [undefined, 'it', 'nz']),
  cities: thresholds,
  fields: thresholds,
  volumes: periods,
  'top-venues': [{}],
  'venue-years': each('venue', [undefined, ...VENUES]),
  'international-articles': periods,
  'journal-authors': thresholds,
  'pangram-articles': [{}],
  affiliated: each('pattern', PATTERNS),
};

/** Returns the names of the queries that had something to say. */
async function compare(pipeline: Pipeline, sent: Event[]) {
  const answers = oracle(sent, MAX_AUTHORS);
  const checks = bibliographyQueries.flatMap((query) =>
    QUESTIONS[query.name].map(async (question) => {
      const ask = (page: object) => pipeline.ask(query, { ...question, ...page } as never);
      const label = `${query.name} ${JSON.stringify(question)}`;
      const expected = answers[query.name](question);
      if (expected === undefined) await expect(ask({}), label).rejects.toThrow(NotFound);
      else if (!Array.isArray(expected))
        expect(mismatch(await ask({}), expected), label).toBe(undefined);
      else {
        expect(await ask({ limit: 0 }), label).toEqual(expected);
        if (expected.length > 1)
          expect(await ask({ offset: 1, limit: 1 }), label).toEqual([expected[1]]);
      }
      return expected === undefined || expected.length === 0 ? [] : query.name;
    }),
  );
  return (await Promise.all(checks)).flat();
}

describe.each(bothStores())('the bibliography in the $store store', ({ settings }) => {
  test('every query equals the batch answer after any puts, replacements and deletes', async () => {
    const answered = new Set<string>();
    const batch = fc.tuple(fc.array(event, { minLength: 1, maxLength: 12 }), fc.boolean());
    const property = fc.asyncProperty(
      fc.array(batch, { minLength: 5, maxLength: 8 }),
      async (batches) => {
        const pipeline = new Pipeline([bibliographyProcessor(MAX_AUTHORS)], settings());
        const sent: Event[] = [];
        try {
          for (const [events, restart] of batches) {
            if (restart) await pipeline.stop();
            await pipeline.apply(events);
            sent.push(...events);
            for (const query of await compare(pipeline, sent)) answered.add(query);
          }
          expect(await pipeline.differences()).toEqual([]);

          await pipeline.apply(sent.map(([kind, row]) => [kind, { ...row, deleted: true }]));
          expect([...(await pipeline.dump()).keys()].filter((key) => key !== 'authors')).toEqual(
            [],
          );
        } finally {
          await pipeline.close();
        }
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 12, endOnFailure: true });
    expect(answered).toEqual(new Set(Object.keys(QUESTIONS)));
  });
});
