import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, it, onTestFinished, vi } from 'vitest';
import { describeProgress } from '../../cli/progress.ts';
import { folderOf } from '../services/ingest/fixtures.ts';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const RATINGS = 'userId,movieId,rating\n1,7,4\n2,7,n/a\n3,7,5\n';

/** The built command, in a folder of its own and on the embedded log and store. */
function inFolder(files: Record<string, string | Buffer>) {
  const cwd = folderOf(files);
  function start(line: string) {
    const child = spawn(process.execPath, [MAIN, ...line.split(' ')], { cwd, env: {} });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (chunk) => (output.stdout += chunk));
    child.stderr.on('data', (chunk) => (output.stderr += chunk));
    return { child, done: once(child, 'close').then(([code]) => ({ code, ...output })) };
  }
  function run(line: string, input = '') {
    const { child, done } = start(line);
    child.stdin.end(input);
    return done;
  }
  const json = async (line: string) => JSON.parse((await run(`${line} --json`)).stdout || 'null');
  return { cwd, start, run, json };
}

it('loads a folder into the views, and says what it read, skipped and rejected', async () => {
  const { run, json } = inFolder({
    'in/ratings.csv': RATINGS,
    'in/movies.dat': '7::Up::Comedy\n',
    'in/links.csv': 'movieId,imdbId\n7,1\n',
  });
  const { code, stdout, stderr } = await run('ingest in --json');
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ published: 3, rejected: 1, skipped: 0 });
  expect(stderr).toContain('in/links.csv: skipped');
  expect(stderr).toContain('in/movies.dat: titles, as double-colon-separated text');
  expect(stderr).toContain('in/ratings.csv:3: rating "n/a" is not a number');
  expect(stderr).not.toContain('\r');
  expect(await json('query title 7')).toMatchObject({ name: 'Up', count: 2, average: 4.5 });
  expect(await json('rejects')).toMatchObject([
    { source: 'in/ratings.csv', line: 3, bytes: '2,7,n/a' },
  ]);
});

it('reads a pipe by the columns that it is given', async () => {
  const { run, json } = inFolder({});
  expect((await run('ingest - --columns title,-,user,rating', '7,x,1,3\n')).code).toBe(0);
  expect(await json('query title 7')).toMatchObject({ count: 1, average: 3 });
});

it.each([
  ['ingest r.csv --strict', 1, '--strict'],
  ['ingest cut.gz', 1, 'cut short'],
  ['ingest odd.csv', 1, '--columns'],
  ['ingest empty.csv', 1, 'no row'],
  ['ingest nope.csv', 1, 'no such file'],
  ['ingest r.csv --as films', 2, 'the kinds are'],
  ['ingest r.csv --rate 0', 2, 'above 0'],
  ['ingest r.csv --encoding morse', 2, 'no encoding'],
])('%s exits %i', async (line, code, message) => {
  const { run } = inFolder({
    'r.csv': RATINGS,
    'cut.gz': gzipSync(RATINGS).subarray(0, -4),
    'odd.csv': 'a,b\n1,2\n',
    'empty.csv': '',
  });
  expect(await run(line)).toMatchObject({ code, stderr: expect.stringContaining(message) });
});

it('keeps the views fresh while it follows, and ends well on Ctrl-C', async () => {
  const { cwd, start, json } = inFolder({ 'live.csv': '' });
  const { child, done } = start('ingest live.csv --follow --json');
  appendFileSync(join(cwd, 'live.csv'), 'user,title,rating\n1,7,4\n2,7,');
  await vi.waitUntil(async () => (await json('query title 7'))?.count === 1, 30_000);
  child.kill('SIGINT');
  const { code, stdout } = await done;
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { published: 1, rejected: 0 }]);
});

it('draws a bar only when the end is known', () => {
  const progress = { published: 3000, rejected: 2, skipped: 0, bytes: 50 };
  expect(describeProgress({ ...progress, totalBytes: null }, 2)).toBe(
    '3,000 events  1,500/s  2 rejected',
  );
  expect(describeProgress({ ...progress, totalBytes: 100 }, 2)).toMatch(/^█{12}░{12} 50% /);
});
