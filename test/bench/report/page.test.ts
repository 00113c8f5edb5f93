import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { chart } from '../../../bench/report/chart.ts';
import { withTables } from '../../../bench/report/page.ts';

const results = { idle: { figures: { cpu: { measure: 'CPU', value: [2] } } } } as never;
const table = '| Measure | Tailrace |\n| ------- | -------- |\n| CPU     | 2        |\n';

test.each(['', '\n| Measure | Old |\n| - | - |\n| CPU | 9 |\n'])(
  'the recorded table goes below its comment, in place of any that is there (%#)',
  (old) => {
    expect(withTables(`<!-- figures: idle -->\n${old}\nText\n\n| Other |\n`, results)).toBe(
      `<!-- figures: idle -->\n\n${table}\nText\n\n| Other |\n`,
    );
  },
);

test('a table that was never recorded names the command that records it', () => {
  expect(() => withTables('<!-- figures: csv -->\n', results)).toThrow('bench -- csv --record');
});

test("the docs' tables and chart are those of the recorded runs", () => {
  const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
  const recorded = JSON.parse(read('bench/results.json'));
  const page = read('docs/benchmarks.md');
  for (const name of Object.keys(recorded)) expect(page).toContain(`<!-- figures: ${name} -->`);
  expect(page).toBe(withTables(page, recorded));
  expect(read('docs/benchmarks.svg')).toBe(chart(recorded));
});
