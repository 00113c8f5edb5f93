import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ingest } from '../../../services/ingest/index.ts';
import { Collector, folderOf } from './fixtures.ts';

function follow(content: string) {
  const path = join(folderOf({ 'live.csv': content }), 'live.csv');
  const log = new Collector();
  const stop = new AbortController();
  const done = ingest(log, [path], { follow: true, signal: stop.signal });
  const finish = () => (stop.abort(), done);
  onTestFinished(async () => {
    await finish();
  });
  const seen = () => log.events.map(({ user, title, rating }) => `${user} ${title} ${rating}`);
  const until = (...events: string[]) => vi.waitFor(() => expect(seen()).toEqual(events), 10_000);
  return { path, log, until, finish };
}

it('waits for a file that is empty at first, and for the rest of a line', async () => {
  const { path, until, finish } = follow('');
  appendFileSync(path, 'user,title,rating\n1,1,5\n2,1,3');
  await until('1 1 5');
  appendFileSync(path, '.5\n3,1,');
  await until('1 1 5', '2 1 3.5');
  expect(await finish()).toMatchObject({ published: 2, rejected: 0 });
});

it('finishes a rotated file, then reads its successor by its own header', async () => {
  const { path, until } = follow('user,title,rating\n1,1,5\n');
  await until('1 1 5');
  renameSync(path, `${path}.1`);
  appendFileSync(`${path}.1`, '2,1,4\n');
  writeFileSync(path, 'title,user,rating\n1,3,3\n');
  await until('1 1 5', '2 1 4', '3 1 3');
});

it('starts again after truncation, keeping the columns and rejecting the broken line', async () => {
  const { path, log, until } = follow('title,user,rating\n9,1,5\n9,2,3');
  await until('1 9 5');
  writeFileSync(path, '9,3,1.000\n9,4,2.000\n9,5,3.000\n9,6,4.000\n');
  await until('1 9 5', '3 9 1', '4 9 2', '5 9 3', '6 9 4');
  expect(log.rejects).toMatchObject([{ line: 3, reason: expect.stringContaining('breaks off') }]);
});

it('is not held up by a quote that never closes', async () => {
  const { log, until } = follow('user,title,rating\n1,"1,5\n2,1,4\n');
  await until('2 1 4');
  expect(log.rejects).toMatchObject([{ line: 2, reason: expect.stringContaining('quote') }]);
});
