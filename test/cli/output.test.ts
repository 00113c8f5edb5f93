import { expect, test } from 'vitest';
import { render } from '../../cli/output.ts';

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
