import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { render } from '../../cli/output.ts';
import { Tailrace } from '../support/command.ts';

test('a name runs no formula in a spreadsheet, and a negative number stays a number', () => {
  const rows = [{ name: '=1+1', average: -1, keywords: ['@a', 'b'] }, { name: 'a,"b"\nc' }];
  expect(render(rows, 'csv')).toBe(`name,average,keywords\n'=1+1,-1,'@a|b\n"a,""b""\nc",,\n`);
});

test('a name cannot drive the terminal', () => {
  expect(render([{ name: '\x1b[2Ja\nb' }], 'table')).toBe('name\n\\x1b[2Ja b\n');
});

test("an object's lists of rows are shown as tables beneath it", () => {
  const result = { id: '1', average: 3.14159, histogram: [{ rating: 3 }, { rating: 3.5 }] };
  expect(render(result, 'table')).toBe(
    'id       1\naverage  3.142\n\nhistogram\n  rating\n   3.000\n   3.500\n',
  );
});

test('a list in CSV has a header when it is empty, and a column when it is of plain values', () => {
  expect(render([], 'csv', ['id', 'name'])).toBe('id,name\n');
  expect(render([' =1', 2], 'csv')).toBe("value\n' =1\n2\n");
});

test("a column named by a user's text is only a name", () => {
  const rows = [{ '\x1b': 'a', constructor: 'b' }, { '\x1b': 'c' }];
  expect(render(rows, 'table')).toBe('\\x1b  constructor\na     b\nc\n');
});

test.each(['json', 'csv'] as const)('%s cannot drive a terminal either', (format) => {
  const { isTTY } = process.stdout;
  onTestFinished(() => void (process.stdout.isTTY = isTTY));
  process.stdout.isTTY = true;
  expect(render([{ name: '\x1b[2J\x9b2J' }], format)).not.toMatch(/[^\n\P{Cc}]/u);
});

test('a read makes no data folder, and an empty list in CSV has its header', async () => {
  const tailrace = new Tailrace();
  const reads = [['query', 'averages'], ['lag'], ['rejects']];
  const results = await Promise.all(
    reads.map((read) => tailrace.run(...read, '--csv', '--data', 'typo')),
  );
  expect(results.map(({ stdout }) => /^(\w+),[\w,]+\n$/.exec(stdout)?.[1])).toEqual([
    'id',
    'processor',
    'source',
  ]);
  expect(results[0].stderr).toMatch(/there is no data folder .*typo/);
  expect(readdirSync(tailrace.folder)).toEqual([]);
});
