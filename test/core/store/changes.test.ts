import { expect, test } from 'vitest';
import { Changes } from '../../../core/store/changes.ts';

test('what the old and the new row both contribute is not written', () => {
  const changes = new Changes();
  const rule = (row, to) => {
    to.fields('row', row);
    to.member('all', row.id);
    to.count('totals', 'rows');
    to.score('sizes', row.id, 1);
  };
  changes.replace(rule, { id: 'a', kept: 1, moved: 1, lost: 1 }, { id: 'a', kept: 1, moved: 2 });
  expect(changes.writes()).toEqual([
    { op: 'setFields', key: 'row', names: ['moved'], values: ['2'] },
    { op: 'removeFields', key: 'row', names: ['lost'] },
  ]);
});

test('a field passes to its new owner even if the old one lets go of it afterwards', () => {
  const changes = new Changes();
  const rule = (owner, to) => to.field('seats', 'first', owner);
  changes.replace(rule, undefined, 'new');
  changes.replace(rule, 'old', undefined);
  expect(changes.writes()).toEqual([
    { op: 'setFields', key: 'seats', names: ['first'], values: ['new'] },
  ]);
});

test('sums stay exact past 2^53, and fractions are refused', () => {
  const changes = new Changes();
  for (let i = 0; i < 3; i++) changes.add('key', 'sum', Number.MAX_SAFE_INTEGER);
  expect(changes.writes()).toMatchObject([{ values: [String(3n * (2n ** 53n - 1n))] }]);
  expect(() => changes.add('key', 'sum', 0.1)).toThrow(/whole numbers/);
});

test('a number is stored as JavaScript spells it', () => {
  const numbers = [0, -0, 3.25, 1 / 3, -1e21, 1e-7, 2 ** 53, NaN, Infinity, -Infinity];
  const changes = new Changes();
  numbers.forEach((n, i) =>
    changes.replace((row, to) => to.field('row', `n${i}`, row.n), undefined, { n }),
  );
  expect(changes.writes()).toMatchObject([{ op: 'setFields', values: numbers.map(String) }]);
});
