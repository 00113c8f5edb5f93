import { expect, test } from 'vitest';
import { compareAverages } from '../../../bench/harness/averages.ts';

const first = { id: '1', count: 2, average: 3.5 };
const last = { id: '60000', count: 1, average: 5 };

test('answers agree in any order, and a title with no ratings is as good as none', () => {
  const peer = [last, { id: '7', count: 0, average: 0 }, first];
  expect(compareAverages([first, last], { peer })).toBe(3);
});

test.each([
  ['another count', [first, { ...last, count: 2 }]],
  ['another average', [first, { ...last, average: 4.999999 }]],
  ['no average', [first, { ...last, average: NaN }]],
  ['a title too few', [first]],
  ['a title too many', [first, last, { ...last, id: '2' }]],
])('a peer with %s fails the run', (_, peer) => {
  expect(() => compareAverages([first, last], { peer })).toThrow('but peer has');
});

test('two empty answers prove nothing', () => {
  expect(() => compareAverages([], { peer: [] })).toThrow('no ratings');
});
