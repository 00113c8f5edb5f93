import { expect, test } from 'vitest';
import { Random } from '../../../cli/demo/random.ts';
import { PairTable } from '../../../core/state/pair-table.ts';

test('pairs keep their numbers and values as the table grows through many chunks', () => {
  const random = new Random(1);
  const table = new PairTable(1);
  const numbers = new Map<string, number>();
  const found = [];
  const expected = [];
  for (let n = 0; n < 100_000; n++) {
    const [first, second] = [random.below(300), random.below(400) - 200];
    const key = `${first} ${second}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    const row = table.numberOf(first, second);
    table.set(row, 0, -row - 1);
    found.push(row);
    expected.push(numbers.get(key));
  }
  expect(found).toEqual(expected);
  expect(
    [...numbers.values()].map(
      (row) => `${table.first(row)} ${table.second(row)} ${table.get(row, 0)}`,
    ),
  ).toEqual([...numbers].map(([key, row]) => `${key} ${-row - 1}`));
});
