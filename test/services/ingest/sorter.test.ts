import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { Sorter } from '../../../services/ingest/joins/sorter.ts';
import { scratchFolder } from '../../support/folders.ts';

afterEach(() => vi.unstubAllEnvs());

async function sortedBy(sorter: Sorter, lines: string[]) {
  for (const line of lines) sorter.add(line);
  const blocks: string[][] = [];
  for await (const block of sorter.sorted()) blocks.push(block);
  await sorter.close();
  return blocks.flat();
}

it('sorts as an array does, in memory, in one merge or in several', async () => {
  const line = fc.string({ unit: fc.constantFrom('1', '2', '\t', 'é', '😀', '\uFFFD', '\r') });
  const lines = fc.array(line, { maxLength: 60, size: 'max' });
  const runSize = fc.constantFrom(1, 500, 1e6);
  const property = fc.asyncProperty(
    lines,
    runSize,
    fc.integer({ min: 2, max: 5 }),
    async (lines, size, fanIn) => {
      expect(await sortedBy(new Sorter(size, fanIn), lines)).toEqual(lines.toSorted());
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 40 });
});

it('merges runs of many blocks, with lines longer than a block', async () => {
  const lines = Array.from(
    { length: 30_000 },
    (_, n) => `${(n * 7919) % 10_007}\t😀 and some text`,
  );
  lines.push('5'.repeat(100_000));
  expect(await sortedBy(new Sorter(400_000, 3), lines)).toEqual(lines.toSorted());
});

it('leaves no file when it is stopped part-way', async () => {
  const folder = scratchFolder();
  vi.stubEnv('TMPDIR', folder);
  const sorter = new Sorter(1, 2);
  for (const line of 'edcba') sorter.add(line);
  for await (const _ of sorter.sorted()) break;
  expect(readdirSync(folder)).toHaveLength(1);
  await sorter.close();
  expect(readdirSync(folder)).toEqual([]);
});

it('leaves no file when the process exits before it is closed', async () => {
  const folder = scratchFolder();
  vi.stubEnv('TMPDIR', folder);
  const before = process.listeners('exit');
  const sorter = new Sorter(1);
  sorter.add('a');
  expect(readdirSync(folder)).toHaveLength(1);
  for (const listener of process.listeners('exit')) if (!before.includes(listener)) listener(1);
  expect(readdirSync(folder)).toEqual([]);
  await sorter.close();
  expect(process.listeners('exit')).toEqual(before);
});

it('says what to set when it cannot write', () => {
  vi.stubEnv('TMPDIR', join(scratchFolder(), 'missing'));
  expect(() => new Sorter(1).add('a')).toThrow('set TMPDIR');
});
