import { expect, test } from 'vitest';
import { ratings, titles } from '../../../schemas/ratings.ts';

test('an event has one normal form, which reads as itself', () => {
  const event = titles.parse({
    id: ' 007 ',
    name: ' Two\n words ',
    keywords: ['CAFE\u0301', 'café ', ''],
  });
  expect(event).toEqual({ id: '007', name: 'Two words', keywords: ['café'], deleted: false });
  expect(titles.parse(event)).toEqual(event);
});

test('only an explicit null withdraws a rating', () => {
  expect(ratings.deletes(ratings.parse({ user: 1, title: 2, rating: null }))).toBe(true);
  expect(ratings.deletes(ratings.parse({ user: 1, title: 2, rating: 0 }))).toBe(false);
});

test.each([
  [{ rating: undefined }, 'rating is missing'],
  [{ rating: ' ' }, 'rating is empty'],
  [{ rating: 'n/a' }, 'rating "n/a" is not a number'],
  [{ rating: '0x10' }, 'rating "0x10" is not a number'],
  [{ rating: 1e9 }, 'rating 1000000000 is outside -10000 to 10000'],
  [{ user: '' }, 'user is empty'],
  [{ user: 2 ** 60 }, 'to keep its digits; quote it'],
  [{ title: 'x'.repeat(1001) }, 'is longer than 1000 characters'],
  [{ timestamp: 1.5 }, 'timestamp 1.5 is not a whole number'],
  [{ timstamp: 1 }, 'ratings have no field "timstamp"'],
])('%j is refused', (fields, reason) => {
  expect(() => ratings.parse({ user: 'u', title: 't', rating: 1, ...fields })).toThrow(reason);
});
