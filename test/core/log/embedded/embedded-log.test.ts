import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'lmdb';
import { afterAll, describe, expect, it } from 'vitest';
import { openEmbeddedLog } from '../../../../core/log/embedded/embedded-log.ts';
import { logContract } from '../log-contract.ts';

const root = mkdtempSync(join(tmpdir(), 'tailrace-log-'));
afterAll(() => rmSync(root, { recursive: true }));

describe('the embedded log', () => {
  logContract(() => openEmbeddedLog(join(root, 'contract')));
});

describe('opening the embedded log', () => {
  it('refuses another format', async () => {
    const folder = join(root, 'future');
    await (await openEmbeddedLog(folder)).close();
    const file = open({ path: join(folder, 'log.mdb'), overlappingSync: false });
    file.openDB({ name: 'numbers', encoding: 'ordered-binary' }).putSync('format', 2);
    await file.close();
    await expect(openEmbeddedLog(folder)).rejects.toThrow('is in format 2');
  });

  it('says that a file which is no log is damaged', async () => {
    const folder = mkdtempSync(join(root, 'damaged-'));
    writeFileSync(join(folder, 'log.mdb'), 'not a log '.repeat(5000));
    await expect(openEmbeddedLog(folder)).rejects.toThrow(`the log in ${folder} is damaged`);
  });

  it('names a folder that cannot be written', async () => {
    const folder = join(root, 'a-file');
    writeFileSync(folder, '');
    await expect(openEmbeddedLog(folder)).rejects.toThrow(`cannot write the log in ${folder}`);
  });
});
