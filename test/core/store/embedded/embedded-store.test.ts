import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { openEmbeddedStore } from '../../../../core/store/embedded/embedded-store.ts';
import { ALWAYS, setField, storeContract } from '../store-contract.ts';

const BUILT = new URL('../../../../dist/core/store/embedded/embedded-store.js', import.meta.url);

const root = mkdtempSync(join(tmpdir(), 'tailrace-store-'));
afterAll(() => rmSync(root, { recursive: true }));

async function open(folder: string) {
  const store = await openEmbeddedStore(join(root, folder), 'test');
  onTestFinished(() => store.close());
  return store.keyspace('films');
}

/** A program whose commits each add one to a count, and a field of this size to a hash. */
function counter(folder: string, commits: number, bytes = 100): string {
  const path = join(root, `${folder}-${commits}.mjs`);
  writeFileSync(
    path,
    `import { openEmbeddedStore } from '${BUILT.href}';
    const store = await openEmbeddedStore(${JSON.stringify(join(root, folder))}, 'test');
    const space = store.keyspace('films');
    for (let done = 0; done < ${commits}; ) {
      const [n] = await space.fields('count', ['n']);
      const writes = [
        { op: 'addToFields', key: 'count', names: ['n'], values: ['1'] },
        { op: 'setFields', key: 'rows', names: [String(n)], values: [Buffer.alloc(${bytes})] },
      ];
      if (await space.commit(writes, { key: 'count', expect: { n } })) done++;
    }
    await store.close();`,
  );
  return path;
}

async function counts(folder: string): Promise<number[]> {
  const space = await open(folder);
  const both = await space.together((at) => [at.fields('count', ['n']), at.hash('rows')]);
  return [Number(both[0][0]), both[1].size];
}

describe('the embedded store', () => {
  storeContract((namespace) => openEmbeddedStore(join(root, 'contract'), namespace));

  it('loses no commit among several processes and threads', async () => {
    const program = counter('shared', 50);
    await Promise.all([
      ...[1, 2, 3].map(() => promisify(execFile)(process.execPath, [program])),
      ...[1, 2].map(() => once(new Worker(program), 'exit')),
    ]);
    expect(await counts('shared')).toEqual([250, 250]);
  });

  it('loses no commit while other processes open and close it', async () => {
    const program = JSON.stringify(pathToFileURL(counter('churn', 1)).href);
    const again = `for (let i = 0; i < 200; i++) await import(${program} + '?' + i);`;
    const args = ['--input-type=module', '--eval', again];
    await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, args)));
    expect(await counts('churn')).toEqual([600, 600]);
  });

  it("sees another process's commit at once, even within one tick", async () => {
    const space = await open('fresh');
    const before = space.size('rows', 'hash');
    execFileSync(process.execPath, [counter('fresh', 1, 20 << 20)]);
    expect(await Promise.all([before, space.size('rows', 'hash')])).toEqual([0, 1]);
  });

  it('stays whole and writable when a writer is killed', async () => {
    const space = await open('killed');
    for (let round = 0; round < 3; round++) {
      const start = await space.size('rows', 'hash');
      const child = spawn(process.execPath, [counter('killed', Infinity)]);
      const exited = once(child, 'exit');
      await vi
        .waitUntil(async () => (await space.size('rows', 'hash')) > start + 20, 30_000)
        .finally(() => child.kill('SIGKILL'));
      await exited;
      expect(await space.commit([setField('h', 'round', `${round}`)], ALWAYS)).toBe(true);
      const [count, rows] = await counts('killed');
      expect(count).toBe(rows);
    }
  });

  it('says when the file cannot grow, and keeps what it has', async () => {
    const limited = 'trap "" XFSZ; ulimit -f 4000; exec "$0" "$1"';
    const program = counter('full', 100, 300_000);
    const run = promisify(execFile)('sh', ['-c', limited, process.execPath, program]);
    await expect(run).rejects.toThrow(/cannot write to .*is the disk full/);
    const [count, rows] = await counts('full');
    expect(count).toBeGreaterThan(0);
    expect(count).toBe(rows);
  });

  it('refuses a folder that holds another format', async () => {
    execFileSync(process.execPath, [counter('format', 1)]);
    const file = readdirSync(join(root, 'format')).find((name) => name.endsWith('v1'))!;
    renameSync(join(root, 'format', file), join(root, 'format', file.replace(/1$/, '2')));
    await expect(open('format')).rejects.toThrow('has store format 2');
  });

  it('names a folder that it cannot use', async () => {
    writeFileSync(join(root, 'file'), '');
    await expect(open('file')).rejects.toThrow(`cannot keep the store in ${join(root, 'file')}`);
  });
});
