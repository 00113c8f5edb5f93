import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, inject, onTestFinished, test } from 'vitest';
import { Trial } from '../faults/trial.ts';
import { hasRedis, startRedis } from '../stack/redis.ts';
import { scratchFolder } from '../support/folders.ts';
import { Fixture } from './fixture.ts';
import { answersAsRecorded, refusesLaterViews, resumes } from './reopen.ts';
import { loadTopics } from './topic-dump.ts';

const kafka = inject('kafka');

describe.runIf(kafka && hasRedis())('dumps of Kafka and Redis', () => {
  test.each(Fixture.all())(
    'of format $version open and go on, and are refused if labelled as later',
    { timeout: 300_000 },
    async (fixture) => {
      const folder = scratchFolder();
      writeFileSync(join(folder, 'dump.rdb'), fixture.read('redis.rdb'));
      const redis = await startRedis({ folder });
      onTestFinished(() => redis.stop());
      await loadTopics(kafka!, JSON.parse(fixture.read('topics.json').toString()));

      const trial = await Trial.open({ ...fixture.record.settings, kafka, redis: redis.url });
      await answersAsRecorded(trial, fixture, fixture.record.servers);
      await resumes(trial, fixture);
      const writes = async () =>
        /rdb_changes_since_last_save:(\d+)/.exec(await redis.cli('INFO', 'persistence'))![1];
      await refusesLaterViews(trial, writes);
    },
  );
});
