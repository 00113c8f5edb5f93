import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { describe, expect, test } from 'vitest';
import { Trial } from '../faults/trial.ts';
import { scratchFolder } from '../support/folders.ts';
import { Fixture } from './fixture.ts';
import { answersAsRecorded, refusesLaterViews, resumes } from './reopen.ts';

async function unpack(fixture = new Fixture()) {
  const data = scratchFolder();
  execFileSync('tar', ['-xf', '-', '-C', data], { input: fixture.read('data.tar') });
  return { data, trial: await Trial.open({ ...fixture.record.settings, data }) };
}

/** The digest of each file that holds data. Locks hold none. */
function contentsOf(folder: string) {
  return readdirSync(folder)
    .filter((name) => !/(-lock|-gate|\.bell)$/.test(name))
    .map((name) => [
      name,
      createHash('sha256')
        .update(readFileSync(join(folder, name)))
        .digest('hex'),
    ]);
}

test.each(Fixture.all())('a data folder of format $version opens and goes on', async (fixture) => {
  const { trial } = await unpack(fixture);
  await answersAsRecorded(trial, fixture, fixture.record.embedded);
  await resumes(trial, fixture);
});

describe('what a later version wrote is refused and left as it is:', () => {
  async function expectRefusal(trial: Trial, folder: string, commands: string[], message: RegExp) {
    const before = contentsOf(folder);
    for (const command of commands) {
      const { code, stderr } = await trial.tailrace.run(...command.split(' '));
      expect(stderr, command).toMatch(message);
      expect(code).toBe(1);
    }
    expect(contentsOf(folder)).toEqual(before);
  }

  test('a log', async () => {
    const { data, trial } = await unpack();
    const file = open({ path: join(data, 'log', 'log.mdb'), overlappingSync: false });
    file.openDB({ name: 'numbers', encoding: 'ordered-binary' }).putSync('format', 999);
    file.openDB({ name: 'batches' }).dropSync();
    await file.close();
    const message = /is in format 999.*use the version that wrote it/;
    await expectRefusal(trial, join(data, 'log'), ['rate u t 4', 'up', 'rebuild lsh'], message);
  });

  test('a store', async () => {
    const { data, trial } = await unpack();
    const store = join(data, 'store');
    const [name] = readdirSync(store);
    renameSync(join(store, name), join(store, name.replace(/\d+$/, '999')));
    const message = /has store format 999.*use the version that wrote it/;
    await expectRefusal(trial, store, ['rate u t 4', 'up', 'query averages', 'drop lsh'], message);
  });

  test("a processor's views", async () => {
    const { data, trial } = await unpack();
    await refusesLaterViews(trial, () => contentsOf(join(data, 'store')));
  });
});
