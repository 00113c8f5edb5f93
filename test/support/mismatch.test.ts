import { expect, test } from 'vitest';
import { mismatch } from './mismatch.ts';

test.each([
  [{ a: 1.00001 }, { a: 1 }],
  [{ a: null }, { a: 0 }],
  [{}, { a: null }],
  [
    [1, 2],
    [2, 1],
  ],
  [[1, 2], [1]],
  [[1, 2], { $anyOrder: [1, 1] }],
  [[1], { $length: 0 }],
])('%j does not pass for %j', (actual, expected) => {
  expect(mismatch(actual, expected)).toMatch(/^result/);
});
