/**
 * Public data sets through the built command. Each file under expected/ is a list of steps: `run`
 * is a command's arguments, and `expect` what a plain batch program says that it must print.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Tailrace } from '../support/command.ts';
import { mismatch } from '../support/mismatch.ts';

const AREAS = ['ratings', 'talks', 'bibliography', 'graphs'];
const WRITES = ['ingest', 'rate', 'put', 'delete'];

export function testExpectedResults(open: () => Promise<Tailrace>) {
  const datasets = process.env.TAILRACE_DATASETS;
  if (!datasets) return test.todo('set TAILRACE_DATASETS to the folder of public data sets');
  const files = AREAS.flatMap((area) =>
    readdirSync(join(datasets, 'expected', area)).map((file) => join(area, file)),
  );

  test.each(files)('%s', { timeout: 600_000 }, async (file) => {
    const tailrace = await open();
    for (const step of JSON.parse(readFileSync(join(datasets, 'expected', file), 'utf8'))) {
      const [command, ...rest]: string[] = step.run;
      const isPath = (arg: string, i: number) =>
        !arg.startsWith('-') && !rest[i - 1]?.startsWith('-');
      const args = rest.map((arg, i) =>
        command === 'ingest' && isPath(arg, i) ? join(datasets, arg) : arg,
      );
      const result = await tailrace.json(
        command,
        ...args,
        ...(WRITES.includes(command) ? ['--wait'] : []),
      );
      if ('expect' in step)
        expect(mismatch(result, step.expect), step.run.join(' ')).toBe(undefined);
    }
    expect(await tailrace.json('verify')).toMatchObject({ ok: true });
  });

  test("every average is the course's own, before and after the delta", async () => {
    const tailrace = await open();
    const course = (file: string) => join(datasets, 'course-2023', file);
    const sorted = (pairs: [string, number][]) =>
      pairs.sort(([a, x], [b, y]) => (a === b ? x - y : a < b ? -1 : 1));

    for (const [inputs, answers] of [
      [['ratings_medium.csv', 'movies_medium.csv'], 'aggr-res.csv'],
      [['ratings_medium_delta.csv'], 'aggr-res2.csv'],
    ] as const) {
      await tailrace.json('ingest', ...inputs.map(course), '--wait');
      const rows: { name: string; average: number }[] = await tailrace.json(
        'query',
        'averages',
        '--limit',
        '0',
      );
      const published = readFileSync(course(answers), 'utf8')
        .trim()
        .split('\n')
        .map((line): [string, number] => {
          const [name, average] = line.split('|');
          return [name.trim().replace(/\s+/g, ' '), Number(average)];
        });
      expect(published).toHaveLength(9742);
      const ours = sorted(rows.map(({ name, average }) => [name, average]));
      expect(mismatch(ours, sorted(published))).toBe(undefined);
    }
  });
}
