import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeWhole } from '../../cli/write-whole.ts';
import { Tailrace } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';

const { signal } = new AbortController();
const datasets = process.env.TAILRACE_DATASETS;

test('export ranks writes CSV in which ids stay text, or JSON; and rebuild gives the same', async () => {
  const tailrace = new Tailrace();
  const read = (name: string) => readFileSync(join(tailrace.folder, name), 'utf8');
  writeFileSync(join(tailrace.folder, 'in.csv'), 'source,target\n=1+1,"a,b"\n"a,b",=1+1\n');
  await tailrace.json('ingest', 'in.csv');
  await tailrace.json('rebuild', 'links');
  await tailrace.json('export', 'ranks', 'links', '--out', 'ranks.csv');
  expect(read('ranks.csv')).toBe(`id,name,score,rank\n'=1+1,,1,0.5\n"a,b",,1,0.5\n`);

  const piped = await tailrace.run('export', 'ranks', 'links', '--format', 'json', '--out', '-');
  expect(JSON.parse(piped.stdout)[0]).toEqual({ id: '=1+1', name: null, score: 1, rank: 0.5 });
  expect(await tailrace.run('export', 'ranks', 'links', '--out', 'ranks')).toMatchObject({
    code: 2,
    stderr: 'give --format: csv or json\n',
  });
});

test('a write that fails midway leaves what was there, and nothing else', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'out'), 'before');
  function* failing() {
    yield 'half';
    throw new Error('the store went away');
  }
  await expect(writeWhole(join(folder, 'out'), { file: failing() }, signal)).rejects.toThrow(
    'went away',
  );
  expect([readdirSync(folder), readFileSync(join(folder, 'out'), 'utf8')]).toEqual([
    ['out'],
    'before',
  ]);
});

test('a folder is replaced only if it holds nothing but an earlier export', async () => {
  const out = join(scratchFolder(), 'out');
  mkdirSync(out);
  for (const text of ['first', 'second'])
    await writeWhole(out, { folder: { 'a.csv': [text] } }, signal);
  await expect(writeWhole(out, { folder: { 'b.csv': [] } }, signal)).rejects.toThrow('holds a.csv');
  expect(readFileSync(join(out, 'a.csv'), 'utf8')).toBe('second');
});

test.runIf(datasets).each(['pr-dir', 'pr-undir'])(
  "%s has Graphalytics' published ranks",
  async (name) => {
    const tailrace = new Tailrace();
    const path = join(datasets!, 'graphs', 'graphalytics', name);
    await tailrace.json('ingest', `${path}-input`, '--as', 'links');
    const { top } = await tailrace.json('query', 'pagerank', 'links', '--limit', '0');
    const ours = new Map<string, number>(top.map(({ id, rank }) => [id, rank]));
    const published = readFileSync(`${path}-output`, 'utf8').trim().split('\n');
    expect(ours.size).toBe(published.length);
    for (const [id, rank] of published.map((line) => line.split(' '))) {
      expect(Math.abs(ours.get(id)! / Number(rank) - 1), id).toBeLessThan(1e-4);
    }
  },
);
