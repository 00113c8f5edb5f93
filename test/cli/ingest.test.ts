import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { describeProgress } from '../../cli/progress.ts';
import { folderOf } from '../services/ingest/fixtures.ts';
import { Tailrace } from '../support/command.ts';

const RATINGS = 'userId,movieId,rating\n1,7,4\n2,7,n/a\n3,7,5\n';

function withFiles(files: Record<string, string | Buffer>) {
  const tailrace = new Tailrace();
  cpSync(folderOf(files), tailrace.folder, { recursive: true });
  return tailrace;
}

it('loads a folder into the views, and says what it read, skipped and rejected', async () => {
  const tailrace = withFiles({
    'in/ratings.csv': RATINGS,
    'in/movies.dat': '7::Up::Comedy\n',
    'in/links.csv': 'movieId,imdbId\n7,1\n',
  });
  const { code, stdout, stderr } = await tailrace.run('ingest', 'in', '--json');
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ published: 3, rejected: 1, skipped: 0 });
  expect(stderr).toContain('in/links.csv: skipped');
  expect(stderr).toContain('in/movies.dat: titles, as double-colon-separated text');
  expect(stderr).toContain('in/ratings.csv:3: rating "n/a" is not a number');
  expect(stderr).not.toContain('\r');
  expect(await tailrace.json('query', 'title', '7')).toMatchObject({
    name: 'Up',
    count: 2,
    average: 4.5,
  });
  expect(await tailrace.json('rejects')).toMatchObject([
    { source: 'in/ratings.csv', line: 3, bytes: '2,7,n/a' },
  ]);
});

it('reads a pipe by the columns that it is given', async () => {
  const tailrace = new Tailrace();
  const { child, exited } = tailrace.start('ingest', '-', '--columns', 'title,-,user,rating');
  child.stdin.end('7,x,1,3\n');
  expect((await exited).code).toBe(0);
  expect(await tailrace.json('query', 'title', '7')).toMatchObject({ count: 1, average: 3 });
});

it.each([
  ['ingest r.csv --strict', 1, '--strict'],
  ['ingest cut.gz', 1, 'cut short'],
  ['ingest odd.csv', 1, '--columns'],
  ['ingest empty.csv', 1, 'no row'],
  ['ingest nope.csv', 1, 'no such file'],
  ['ingest r.csv --as films', 2, 'there is no kind "films"; there are ratings'],
  ['ingest r.csv --rate 0', 2, 'above 0'],
  ['ingest r.csv --encoding morse', 2, 'no encoding'],
])('%s exits %i', async (line, code, message) => {
  const tailrace = withFiles({
    'r.csv': RATINGS,
    'cut.gz': gzipSync(RATINGS).subarray(0, -4),
    'odd.csv': 'a,b\n1,2\n',
    'empty.csv': '',
  });
  expect(await tailrace.run(...line.split(' '))).toMatchObject({
    code,
    stderr: expect.stringContaining(message),
  });
});

it('keeps the views fresh while it follows, and ends well on Ctrl-C', async () => {
  const tailrace = withFiles({ 'live.csv': '' });
  const { stop } = tailrace.start('ingest', 'live.csv', '--follow', '--json');
  appendFileSync(join(tailrace.folder, 'live.csv'), 'user,title,rating\n1,7,4\n2,7,');
  await vi.waitFor(
    async () => expect(await tailrace.json('query', 'title', '7')).toMatchObject({ count: 1 }),
    30_000,
  );
  const { code, stdout } = await stop('SIGINT');
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { published: 1, rejected: 0 }]);
});

it('draws a bar only when the end is known', () => {
  const progress = { published: 3000, rejected: 2, skipped: 0, bytes: 50 };
  expect(describeProgress({ ...progress, totalBytes: null }, 2)).toBe(
    '3,000 events  1,500/s  2 rejected',
  );
  expect(describeProgress({ ...progress, totalBytes: 100 }, 2)).toMatch(/^█{12}░{12} 50% /);
});

it('holds files and single ratings to the rating scale', async () => {
  const tailrace = withFiles({
    'ratings.csv': 'user,title,rating\n1,7,4\n2,7,45\n',
    'tailrace.config.json': '{"ratingScale": "1..5"}',
  });
  const { stderr } = await tailrace.run('ingest', 'ratings.csv');
  expect(stderr).toContain('ratings.csv:3: rating 45 is outside the rating scale, 1 to 5');
  expect(await tailrace.run('rate', '3', '7', '5', '--rating-scale', '1..4')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('outside the rating scale, 1 to 4'),
  });
  expect(await tailrace.json('query', 'title', '7')).toMatchObject({ count: 1, average: 4 });
});
