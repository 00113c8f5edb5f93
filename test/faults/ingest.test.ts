import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { writeEventFiles } from './event-files.ts';
import { hasServers, kafka, ownRedis } from './servers.ts';
import { Trial } from './trial.ts';

describe.runIf(hasServers)('the views are those of one clean run', () => {
  test('when ingest is killed, then interrupted, and then run to its end', async () => {
    const trial = await Trial.open({ kafka, redis: (await ownRedis()).url });
    const events = Array.from({ length: 100 }, () => trial.workload.round()).flat();
    const folder = writeEventFiles(join(trial.tailrace.folder, 'export'), events);
    trial.up();

    for (const signal of ['SIGKILL', 'SIGINT'] as const) {
      const before = await trial.recordsInLog();
      const moment = before + 100 + trial.random.below(300);
      const ingest = trial.tailrace.start('ingest', folder, '--rate', '200');
      await until(async () => (await trial.recordsInLog()) > moment);
      expect((await ingest.stop(signal)).code).not.toBe(0);
      expect(await trial.recordsInLog()).toBeLessThan(before + events.length);
    }
    expect(await trial.tailrace.json('ingest', folder)).toMatchObject({
      published: events.length,
      rejected: 0,
    });
    trial.feeder.sent.push(...events);
    await trial.compare({ repeats: true });
  });
});
