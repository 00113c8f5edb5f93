import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { partitionsOf } from '../../core/events/topics.ts';
import { ratings } from '../../schemas/ratings.ts';
import { canMount, mountSmallDisk } from '../stack/small-disk.ts';
import { MAIN } from '../support/command.ts';
import type { Event } from '../support/pipeline.ts';
import { until } from '../support/until.ts';
import { writeEventFiles } from './event-files.ts';
import { Trial } from './trial.ts';

/** The ratings in a workload's burst. */
const BURST = 3000;
const NO_ROOM = /cannot (write|open) .*(free space|is the disk full)/;

/** Files of new events. The oracles count on them, so they must be ingested whole in the end. */
function newFiles(trial: Trial, more: Event[] = []) {
  const events = [...Array.from({ length: 20 }, () => trial.workload.round()).flat(), ...more];
  const { sent } = trial.feeder;
  const folder = join(trial.tailrace.folder, `from-${sent.length}`);
  sent.push(...events);
  return writeEventFiles(folder, events);
}

async function ratingsInLog(trial: Trial) {
  const topics = await trial.pipeline.connection.topics();
  const extents = await topics.log.extents(
    (await topics.existing([ratings])).flatMap(partitionsOf),
  );
  return extents.reduce((sum, { end }) => sum + end, 0);
}

describe('the embedded views stay exact', () => {
  test('when a writer is killed, as it publishes or as it builds the views', async () => {
    const trial = await Trial.open();
    /** Kills an ingest of new files, notes how far it had come, and runs it again. */
    async function killAfter(records: number, ...flags: string[]) {
      const files = newFiles(trial, trial.workload.burst());
      const before = await ratingsInLog(trial);
      const ingest = trial.tailrace.start('ingest', files, ...flags);
      await until(async () => (await ratingsInLog(trial)) >= before + records);
      await sleep(trial.random.below(100));
      await ingest.stop('SIGKILL');
      const published = (await ratingsInLog(trial)) - before;
      const behind = await trial.behind();
      await trial.tailrace.json('ingest', files);
      return { signal: ingest.child.signalCode, published, behind };
    }

    const publishing = await killAfter(1, '--rate', '50');
    expect(publishing.signal).toBe('SIGKILL');
    expect(publishing.published).toBeLessThan(BURST);
    // A quick ingest may finish before the signal comes.
    while ((await killAfter(BURST)).behind === 0);
    await trial.compare({ repeats: true });
  });

  test('when writers, readers and workers run at once, and an owner is killed', async () => {
    const trial = await Trial.open();
    const workers = [trial.up(), trial.up()];
    await trial.flowing();

    const done = new AbortController();
    const writers = ['first', 'second', 'third'].map(async (title) => {
      for (let count = 1; count < 3 || !done.signal.aborted; count++) {
        const rating = { user: String(count), title, rating: 4, timestamp: 1 };
        await trial.tailrace.json('put', 'ratings', JSON.stringify(rating));
        trial.feeder.sent.push([ratings, rating]);
        expect(await trial.tailrace.json('query', 'title', title)).toMatchObject({ count });
      }
    });
    const strike = async () => {
      await until(() => trial.tailrace.json('query', 'title', 'first'));
      const owner = await until(async () => {
        const pulse = (await trial.control('ratings')).pulses(Date.now()).get(0);
        return workers.find(({ child }) => pulse?.owner.endsWith(`:${child.pid}`));
      });
      await owner.stop('SIGKILL');
      await trial.flowing();
    };
    await Promise.all([...writers, strike().finally(() => done.abort())]);
    await trial.compare();
  });

  test('when no file may grow past a limit', async () => {
    const trial = await Trial.open();
    await trial.tailrace.json('ingest', newFiles(trial));
    const files = newFiles(trial, trial.workload.burst());
    for (const [blocks, place] of [
      [16, /cannot write the log/],
      [1500, /^published, but not in the views yet: cannot write to/m],
    ] as const) {
      const limited = ['-c', `ulimit -f ${blocks} && exec "$@"`, 'sh', process.execPath, MAIN];
      const { code, stderr } = await trial.tailrace.spawn('sh', ...limited, 'ingest', files).exited;
      expect(stderr).toMatch(NO_ROOM);
      expect(stderr).toMatch(place);
      expect(code).toBe(1);
    }
    // The second write said that it was published, so it is not made again.
    await trial.tailrace.succeed('up', '--until-idle');
    await trial.compare({ repeats: true });
  });
});

describe.runIf(canMount())('on a full disk', () => {
  async function open() {
    const disk = await mountSmallDisk();
    onTestFinished(() => disk.remove());
    return { disk, trial: await Trial.open({ data: join(disk.folder, 'data') }) };
  }
  const refusal = { code: 1, stderr: expect.stringMatching(NO_ROOM) };

  test('writers and workers stop, readers go on, and all is well once there is room', async () => {
    const { disk, trial } = await open();
    await trial.tailrace.json('ingest', newFiles(trial));
    const views = await trial.tailrace.json('query', 'averages');
    const files = newFiles(trial, trial.workload.burst());
    disk.fill();
    expect(await trial.tailrace.run('ingest', files)).toMatchObject(refusal);
    expect(await trial.tailrace.json('query', 'averages')).toEqual(views);
    disk.makeRoom();
    await trial.tailrace.json('ingest', files);

    await trial.feeder.send(
      trial.workload.burst().map(([kind, row]) => [kind, { ...row, title: `${row.title}!` }]),
    );
    disk.fill();
    expect(await trial.exitOf(trial.up())).toMatchObject(refusal);
    disk.makeRoom();
    trial.up();
    await trial.flowing();
    await trial.compare({ repeats: true });
  });

  test('a new folder comes to no harm, wherever the room runs out', async () => {
    const { disk, trial } = await open();
    const rate = (data: string) => trial.tailrace.run('rate', 'u', 't', '4', '--data', data);
    // In pages: within a lock table, a file's header and its first commit, of the log and the store.
    for (const pages of [0, 3, 7, 9, 18, 21, 30, 39]) {
      const data = join(disk.folder, String(pages));
      disk.fill(pages * 4096);
      expect(await rate(data)).toMatchObject(refusal);
      disk.makeRoom();
      expect(await rate(data)).toMatchObject({ code: 0 });
      const title = await trial.tailrace.json('query', 'title', 't', '--data', data);
      expect(title).toMatchObject({ count: 1, average: 4 });
    }
  });
});
