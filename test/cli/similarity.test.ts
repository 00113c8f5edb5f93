import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Tailrace } from '../support/command.ts';

async function withTitle(config?: object) {
  const tailrace = new Tailrace();
  const write = (file: string, text: string) => writeFileSync(join(tailrace.folder, file), text);
  write('tailrace.config.json', JSON.stringify({ processors: { lsh: config } }));
  await tailrace.json('put', 'titles', '{"id": "1", "keywords": ["war", "drama"]}');
  return { tailrace, write };
}

test('keyword lists come from a file, for a batch and for the cache', async () => {
  const { tailrace, write } = await withTitle();
  write('hot.txt', '\uFEFFDrama, war\r\n\r\n');
  write('lists.txt', 'war,drama\nwestern');
  expect(await tailrace.json('cache', 'preload', 'titles', 'hot.txt')).toMatchObject({ cached: 1 });
  const batch = ['query', 'neighbours', 'titles', '--batch'];
  expect(await tailrace.json(...batch, 'lists.txt', '--same-signature')).toMatchObject({
    results: [{ items: [{ id: '1' }] }, { keywords: ['western'], items: [] }],
    hits: 1,
    misses: 1,
  });
  expect(await tailrace.json('cache', 'build', 'titles')).toMatchObject({ hot: 2, lookups: 0 });
  expect(await tailrace.json('cache', 'clear', 'titles')).toMatchObject({ hot: 0, hits: 0 });
  expect(await tailrace.run(...batch, 'none.txt')).toMatchObject({
    code: 1,
    stderr: 'cannot read none.txt: there is no such file\n',
  });
});

test('a reader takes the stored settings, and a writer with others is told to rebuild', async () => {
  const { tailrace, write } = await withTitle({ titles: { bands: 3, seed: 9 } });
  const bucket = () => tailrace.json('query', 'bucket', 'titles', 'war', 'drama');
  write('tailrace.config.json', '{}');
  const before = await bucket();
  expect(before.items).toHaveLength(1);

  const { code, stderr } = await tailrace.run('up', '--only', 'lsh', '--until-idle');
  expect([code, stderr]).toEqual([1, expect.stringContaining('tailrace rebuild lsh')]);
  await tailrace.json('rebuild', 'lsh');
  expect(await bucket()).toEqual({
    ...before,
    signature: expect.not.stringContaining(before.signature),
  });
});
