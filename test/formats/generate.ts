/**
 * Makes the current format's fixture with the built command. It runs under Vitest for the sake of
 * the oracles, which must agree with every answer before it is recorded.
 */
import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { partitionOfKey } from '../../core/events/record-key.ts';
import type { Query } from '../../core/queries/query.ts';
import { Catalog } from '../../library/catalog.ts';
import { titles } from '../../schemas/ratings.ts';
import { disagreements, PROCESSORS } from '../faults/comparison.ts';
import { writeEventFiles } from '../faults/event-files.ts';
import { type Setup, Trial } from '../faults/trial.ts';
import { Workload } from '../faults/workload.ts';
import { withAdmin } from '../stack/kafka-admin.ts';
import { startKafka } from '../stack/kafka.ts';
import { startRedis } from '../stack/redis.ts';
import { scratchFolder } from '../support/folders.ts';
import type { Event } from '../support/pipeline.ts';
import { type Answer, Fixture, type FixtureRecord, type Outcome } from './fixture.ts';
import { dumpTopics } from './topic-dump.ts';

const fixture = new Fixture();
const name = `format-${fixture.version}`;
const settings = { namespace: name, topicPrefix: name, partitions: 2, processors: PROCESSORS };

const workload = new Workload(0);
const rounds = (count: number) => Array.from({ length: count }, () => workload.round()).flat();
/** In two parts, so that stored rows are changed and deleted too. */
const parts = [rounds(15), rounds(10)];
const stray = { id: 'stray', name: 'On the wrong partition' };
const events: Event[] = [...parts.flat(), [titles, stray]];

test(`the fixture of format ${fixture.version}`, async () => {
  const data = scratchFolder();
  const embedded = await build({ data });

  const folder = scratchFolder();
  const [kafka, redis] = await Promise.all([startKafka(), startRedis({ folder })]);
  for (const server of [kafka, redis]) onTestFinished(() => server.stop());
  const servers = await build({ kafka: kafka.brokers, redis: redis.url });
  expect(await redis.cli('SAVE')).toBe('OK');
  const topics = await withAdmin(kafka.brokers, (admin) => admin.listTopics());
  const ours = topics.filter((topic) => topic.startsWith(name));

  const record: FixtureRecord = {
    settings,
    events: events.map(([kind, fields]) => [kind.name, fields]),
    embedded,
    servers,
  };
  const locks = ['--exclude=*-lock', '--exclude=*-gate'];
  const tar = ['-cf', '-', '-C', data, ...locks, 'log', 'store'];
  fixture.write('data.tar', execFileSync('tar', tar, { maxBuffer: Infinity }));
  fixture.write('topics.json', JSON.stringify(await dumpTopics(kafka.brokers, ours)));
  fixture.write('redis.rdb', readFileSync(join(folder, 'dump.rdb')));
  fixture.write('record.json', JSON.stringify(record));
});

async function build(setup: Setup): Promise<Outcome> {
  const trial = await Trial.open({ ...settings, ...setup });
  const { tailrace, pipeline } = trial;
  for (const [i, part] of parts.entries()) {
    const files = writeEventFiles(join(tailrace.folder, `part-${i}`), part);
    if (i === 1) {
      appendFileSync(
        join(files, 'ratings.jsonl'),
        '{"user": "u", "title": "t", "rating": "n/a"}\n',
      );
      await pipeline.append(titles, 0, 'bad', 'not an event');
      await pipeline.append(titles, 1 - partitionOfKey(stray.id, 2), null, JSON.stringify(stray));
    }
    await tailrace.json('ingest', `part-${i}`);
    await tailrace.succeed('up', '--until-idle');
  }

  const answers: Answer[] = [];
  const queries = await (await Catalog.load(trial.settings)).queries();
  const recording = queries.map((query): Query => ({
    ...query,
    async ask(store, parameters) {
      const answer: Answer = [query.name, parameters as object, null];
      answers.push(answer);
      return (answer[2] = await query.ask(store, parameters));
    },
  }));
  expect(await disagreements(await pipeline.connection.store(), recording, events)).toEqual([]);
  const rejects = await tailrace.json('rejects');
  expect(rejects).toHaveLength(2);
  await pipeline.connection.close();
  return { answers, rejects };
}
