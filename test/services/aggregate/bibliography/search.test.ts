import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UsageError } from '../../../../core/errors.ts';
import type { Keyspace } from '../../../../core/store/store.ts';
import { articles } from '../../../../schemas/bibliography.ts';
import { bibliographyProcessor } from '../../../../services/aggregate/bibliography/processor.ts';
import { findArticles } from '../../../../services/aggregate/bibliography/queries/article-queries.ts';
import { like } from '../../../../services/aggregate/bibliography/search/pattern.ts';
import { search } from '../../../../services/aggregate/bibliography/search/search.ts';
import { titleIndex } from '../../../../services/aggregate/bibliography/views/titles.ts';
import { seeded } from '../../../fuzz/fuzzing.ts';
import { Pipeline, type Event } from '../../../support/pipeline.ts';
import { isLike } from './oracle.ts';

const textOf = (characters: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...characters), minLength: 1, maxLength, size: 'max' });
const LETTERS = ['a', 'B', 'b', '.', '(', 'Σ', '😀', ' '];

async function withTitles(titles: string[]) {
  const pipeline = Pipeline.forTest([bibliographyProcessor()]);
  await pipeline.apply(titles.map((title, n): Event => [articles, { id: 10_000 + n, title }]));
  return pipeline;
}

/** What a search finds, and how many titles it reads. */
async function searchCounting(keyspace: Keyspace, pattern: string, limit?: number) {
  let read = 0;
  const counting = new Proxy(keyspace, {
    get:
      (target, method) =>
      (...args) => {
        if (args[0] === 'articles') read += args[1].length;
        return target[method](...args);
      },
  });
  const ids = await search(counting, titleIndex, like(pattern), { limit });
  return { ids, read };
}

test('a pattern matches just what LIKE does', () => {
  const property = fc.property(
    textOf(LETTERS, 8),
    textOf([...LETTERS, '%', '%', '_'], 5),
    (text, pattern) => {
      expect(like(pattern).matches(text)).toBe(isLike(text, pattern));
    },
  );
  fc.assert(property, seeded(5000));
});

test.each([
  ['100\\%', 'up 100% today', 'up 1000 today'],
  ['a\\_b', 'a_b', 'a-b'],
  ['a\\\\%', 'a\\b', 'a%'],
  ['\\alpha', 'the \\alpha ray', 'the alpha ray'],
])('%s matches %s and not %s', (pattern, match, other) => {
  expect([match, other].map((text) => like(pattern).matches(text))).toEqual([true, false]);
});

test('a pattern that would keep a backtracking matcher busy for years is answered', () => {
  expect(like(`${'%a'.repeat(400)}%b`).matches('a'.repeat(100_000))).toBe(false);
});

test('the index finds any part of any title, even within very long words', async () => {
  const words = fc.array(
    fc.oneof(textOf(LETTERS.slice(0, -1), 4), textOf(LETTERS.slice(0, -1), 130)),
    { minLength: 1, maxLength: 3 },
  );
  const titles = fc.sample(words, { seed: 2, numRuns: 40 }).map((own) => own.join(' '));
  const pipeline = await withTitles(titles);
  const part = fc.tuple(
    fc.constantFrom(...titles),
    fc.nat(130),
    fc.integer({ min: 1, max: 70 }),
    fc.constantFrom('%@%', '@%', '%@', '%@_%'),
  );
  const property = fc.asyncProperty(part, async ([title, start, length, shape]) => {
    const letters = Array.from(title);
    const from = shape === '@%' ? 0 : start % letters.length;
    const pattern = shape.replace(
      '@',
      letters.slice(from, shape === '%@' ? undefined : from + length).join(''),
    );
    const found = await pipeline.ask(findArticles, { pattern, limit: 0 });
    expect(found.map((row) => row.title)).toEqual(titles.filter((text) => isLike(text, pattern)));
  });
  await fc.assert(property, { seed: 3, numRuns: 300 });
});

test('a search reads few titles besides those that it returns', async () => {
  const rare = ['Rip currents in C++', 'A strip current', 'Current rip tides'];
  const pipeline = await withTitles([
    ...Array.from({ length: 1500 }, (_, n) => `Current topic ${n}`),
    ...rare,
  ]);
  const keyspace = await pipeline.keyspace();

  for (const [pattern, limit, matches, mostRead] of [
    ['rip current', undefined, 2, 3],
    ['++', undefined, 1, 1],
    ['%current%++', undefined, 1, 1],
    ['unheard of', undefined, 0, 0],
    ['current', 5, 5, 100],
    ['%', 5, 5, 100],
    ['topic', undefined, 1500, 1503],
  ] as const) {
    const { ids, read } = await searchCounting(keyspace, pattern, limit);
    expect(ids, pattern).toHaveLength(matches);
    expect(read, pattern).toBeGreaterThanOrEqual(matches);
    expect(read, pattern).toBeLessThanOrEqual(mostRead);
  }
});

test('common words that are rare together do not have every title read', async () => {
  const titles = Array.from({ length: 2200 }, (_, n): string => (n % 2 ? 'Waves' : 'Dunes'));
  const both = [0, 199, 200, 2199];
  for (const n of both) titles[n] = 'Waves on dunes';
  const keyspace = await (await withTitles(titles)).keyspace();
  const { ids, read } = await searchCounting(keyspace, 'waves%dunes', 20);
  expect(ids).toEqual(both.map((n) => String(10_000 + n)));
  expect(read).toBeLessThan(titles.length / 10);
});

test.each(['', 'a'.repeat(1001)])('an empty or overlong pattern is refused', (pattern) => {
  expect(() => findArticles.processorFor({ pattern })).toThrow(UsageError);
});
