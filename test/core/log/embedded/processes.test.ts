import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { openEmbeddedLog } from '../../../../core/log/embedded/embedded-log.ts';
import type { Log } from '../../../../core/log/log.ts';
import { PATIENTLY } from '../log-contract.ts';
import { valuesOf } from '../records.ts';

const built = new URL('../../../../dist/core/log/', import.meta.url);
const to = { topic: 'shared', partition: 0 };
let folder: string;
let log: Log;

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), 'tailrace-log-'));
  log = await openEmbeddedLog(folder);
  await log.ensureTopics([to.topic], 1);
});
afterEach(async () => {
  await log.close();
  rmSync(folder, { recursive: true });
});

/** Runs `script` in another process, with `append(value)` in scope, and resolves to its output. */
async function elsewhere(script: string, fileSizeLimit = 'unlimited'): Promise<string> {
  const program = `
    import { BatchWriter } from '${built}batch-writer.js';
    import { openEmbeddedLog } from '${built}embedded/embedded-log.js';
    const log = await openEmbeddedLog(${JSON.stringify(folder)});
    const writer = new BatchWriter();
    function append(value) {
      writer.add(null, Buffer.from(value), 1);
      return log.append(${JSON.stringify(to)}, writer.finish());
    }
    ${script}`;
  const node = [process.execPath, '--input-type=module', '-e', program];
  const shell = ['-c', `ulimit -f ${fileSizeLimit} && exec "$@"`, 'sh', ...node];
  return (await promisify(execFile)('sh', shell)).stdout;
}

async function follow(count: number): Promise<string[]> {
  const values: string[] = [];
  while (values.length < count) {
    const [fetched] = await log.fetch([{ ...to, offset: values.length }], PATIENTLY);
    values.push(...valuesOf(fetched!.batches));
  }
  return values;
}

it('follows several processes that append at once', async () => {
  const writers = ['a', 'b'].map((name) =>
    elsewhere(`for (let i = 0; i < 100; i++) await append('${name}' + i);`),
  );
  const [values] = await Promise.all([follow(200), ...writers]);
  for (const name of ['a', 'b']) {
    const expected = Array.from({ length: 100 }, (_, i) => `${name}${i}`);
    expect(values.filter((value) => value.startsWith(name))).toEqual(expected);
  }
});

it('keeps what a killed process had been told was appended', async () => {
  const killed = elsewhere(`await append('kept'); process.kill(process.pid, 'SIGKILL');`);
  await expect(killed).rejects.toMatchObject({ signal: 'SIGKILL' });
  expect(await follow(1)).toEqual(['kept']);
});

it('says so when the file cannot grow, and stays whole', async () => {
  const output = await elsewhere(
    `await append('before');
     await append('x'.repeat(4e6)).catch((error) => console.log(error.message));
     await append('after');`,
    '2000',
  );
  expect(output).toMatch(/^cannot write the log in .* free space/);
  expect(await follow(2)).toEqual(['before', 'after']);
});
