/** Topics that change under the workers. They must stop, and doing as they say must mend it. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import type { Kind } from '../../core/events/kind.ts';
import { partitionOfKey } from '../../core/events/record-key.ts';
import { Sender } from '../../core/events/sender.ts';
import { partitionsOf } from '../../core/events/topics.ts';
import { links } from '../../schemas/links.ts';
import { ratings, titles } from '../../schemas/ratings.ts';
import { talks } from '../../schemas/talks.ts';
import { createTopic, withAdmin } from '../stack/kafka-admin.ts';
import { OLDER_KAFKA_VERSION } from '../stack/kafka-install.ts';
import { startKafka } from '../stack/kafka.ts';
import { useRedis } from '../support/stores.ts';
import { until } from '../support/until.ts';
import { hasServers, kafka } from './servers.ts';
import { Trial, type Worker } from './trial.ts';

describe.runIf(hasServers)('a worker stops, and its advice works, when', () => {
  const redis = useRedis();
  /** The group outlasts a frozen worker, which would otherwise notice by having to rejoin. */
  const open = (brokers = kafka) =>
    Trial.open({ kafka: brokers, redis: redis().url, groupTimeoutSeconds: 20 });

  async function remakeBehindItsBack(trial: Trial, kind: Kind, partitions: number, config = {}) {
    const topic = new Topic(trial, kind);
    await topic.create(2, config);
    const worker = await caughtUp(trial);
    const before = await topic.ends();
    const read = await topic.cursors();

    worker.child.kill('SIGSTOP');
    await topic.delete();
    await topic.create(partitions, config);
    await until(async () => {
      await trial.feeder.send();
      const ends = await topic.ends();
      return before.every((end, partition) => ends[partition] > end);
    });
    worker.child.kill('SIGCONT');

    await expectStop(trial, worker, /deleted or made anew|--topic-prefix/);
    expect(await topic.cursors()).toEqual(read);
    expect(await followAdvice(trial)).toContain(`rebuild ${kind.name}`);
    await goesOn(trial);
  }

  test('a topic is deleted, made anew and refilled between two fetches', async () => {
    await remakeBehindItsBack(await open(), ratings, 2);
  });

  test('that happens to a compacted topic, on Kafka 3.9', async () => {
    const server = await startKafka({ version: OLDER_KAFKA_VERSION });
    onTestFinished(() => server.stop());
    await remakeBehindItsBack(await open(server.brokers), talks, 2, {
      'cleanup.policy': 'compact',
    });
  });

  test('it comes back with more partitions', async () => {
    await remakeBehindItsBack(await open(), links, 3);
  });

  test('a topic is deleted and stays so', async () => {
    const trial = await open();
    const topic = new Topic(trial, ratings);
    const worker = await caughtUp(trial);
    await topic.delete();

    await expectStop(trial, worker, /ratings, which ratings has read, is gone/);
    expect(await topic.find()).toBeUndefined();
    expect(await followAdvice(trial)).toEqual(['rebuild ratings']);
    await goesOn(trial);
  });

  test('partitions are added', async () => {
    const trial = await open();
    const worker = await caughtUp(trial);
    const topic = new Topic(trial, ratings);
    const read = await topic.cursors();
    await topic.grow(3);
    await trial.feeder.send(trial.workload.burst().slice(0, 20));
    await expectStop(trial, worker, /ratings has 3.*add partitions until they agree/);
    expect(await topic.cursors()).toEqual(read);

    for (const kind of trial.pipeline.processors[0].inputs.filter((kind) => kind !== ratings)) {
      await new Topic(trial, kind).grow(3);
    }
    expect(await trial.tailrace.run('rebuild', 'ratings')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has grown from 2 to 3 partitions'),
    });
    expect((await followAdvice(trial)).toSorted()).toEqual(['drop lsh', 'drop ratings']);
    await goesOn(trial, { repeats: true });
  });

  test('retention removes events that it has not read', async () => {
    const trial = await open();
    const worker = await caughtUp(trial);
    worker.child.kill('SIGSTOP');
    for (let round = 0; round < 10; round++) await trial.feeder.send();
    await new Topic(trial, ratings).expire();
    await trial.feeder.send();
    worker.child.kill('SIGCONT');
    await expectStop(trial, worker, /retention has removed events.*"allowTruncatedLog": true/);

    const views = await trial.tailrace.json('query', 'averages');
    expect(await trial.tailrace.run('rebuild', 'ratings')).toMatchObject({ code: 1 });
    expect(await trial.tailrace.json('query', 'averages')).toEqual(views);

    const config = join(trial.tailrace.folder, 'tailrace.config.json');
    const settings = JSON.parse(readFileSync(config, 'utf8'));
    writeFileSync(config, JSON.stringify({ ...settings, allowTruncatedLog: true }));
    expect(await followAdvice(trial)).toEqual(['rebuild ratings']);
    await goesOn(trial, { repeats: true });
  });
});

describe.runIf(kafka)('under a publisher', () => {
  test.each([
    ['gains partitions', (topic: Topic) => topic.grow(3), 'went from 2 to 3 partitions'],
    ['is made anew', (topic: Topic) => topic.remake(), 'was deleted and made anew'],
  ])('an ingest stops when its topic %s', async (_, change, message) => {
    const trial = await Trial.open({ kafka });
    const topic = new Topic(trial, links);
    const ingest = trial.tailrace.start('ingest', '-', '--as', 'links');
    const feed = () => ingest.child.stdin.write('{"from": "a", "to": "b"}\n'.repeat(100));
    await until(async () => (feed(), (await topic.ends()).some(Boolean)));

    ingest.child.kill('SIGSTOP');
    await change(topic);
    ingest.child.kill('SIGCONT');
    await until(() => (feed(), ingest.child.exitCode !== null));
    const { code, stderr } = await ingest.exited;
    expect(stderr).toContain(`${topic.name} ${message} during this write; run it again`);
    expect(code).toBe(1);
  });

  test("a server's writes follow a topic to its new partitions", async () => {
    const trial = await Trial.open({ kafka });
    const sender = new Sender(() => trial.pipeline.connection.topics());
    const id = 'a b c d e f g h'.split(' ').find((id) => partitionOfKey(id, 3) === 2);
    const send = async () => (await sender.send(titles, [{ id }]))[0].partition;
    expect(await send()).toBeLessThan(2);
    await new Topic(trial, titles).grow(3);
    await until(async () => (await send()) === 2);
  });
});

/** An operator's hold on one topic. Events that it destroys are struck from the oracles' input. */
class Topic {
  readonly name: string;
  private readonly brokers: string[];

  constructor(
    private readonly trial: Trial,
    private readonly kind: Kind,
  ) {
    this.name = `${trial.settings.topicPrefix}.${kind.name}`;
    this.brokers = trial.settings.kafka!.brokers;
  }

  async find() {
    const topics = await this.trial.pipeline.connection.topics();
    return (await topics.existing([this.kind])).at(0);
  }

  async ends() {
    const { log } = await this.trial.pipeline.connection.topics();
    return (await log.extents(partitionsOf((await this.find())!))).map(({ end }) => end);
  }

  /** Those of the processor that has the topic's name. By partition, since a hash has no order. */
  async cursors() {
    const control = await this.trial.control(this.kind.name);
    return [0, 1, 2].map((partition) => control.cursor({ topic: this.name, partition }));
  }

  async create(partitions: number, config = {}) {
    await createTopic(this.brokers, this.name, partitions, config);
    await until(() => this.ends());
  }

  async delete() {
    await withAdmin(this.brokers, (admin) => admin.deleteTopics({ topics: [this.name] }));
    await until(async () => !(await this.find()));
    this.forget();
  }

  async remake() {
    await this.delete();
    await this.create(2);
  }

  async grow(count: number) {
    const topicPartitions = [{ topic: this.name, count }];
    await withAdmin(this.brokers, (admin) => admin.createPartitions({ topicPartitions }));
    await until(async () => (await this.ends()).length === count);
  }

  /** Moves each partition's start to its end, as retention would in time. */
  async expire() {
    const partitions = (await this.ends()).map((end, partition) => {
      return { partition, offset: String(end) };
    });
    const topic = this.name;
    await withAdmin(this.brokers, async (admin) => {
      // kafkajs cannot find the leaders otherwise.
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({ topic, partitions });
    });
    this.forget();
  }

  private forget() {
    const { sent } = this.trial.feeder;
    sent.splice(0, Infinity, ...sent.filter(([kind]) => kind !== this.kind));
  }
}

/** A worker that has read from every topic, and has nothing left to read. */
async function caughtUp(trial: Trial) {
  const worker = trial.up();
  for (let round = 0; round < 10; round++) await trial.feeder.send();
  expect(await trial.disagreements()).toEqual([]);
  return worker;
}

/** The running worker stops, and so does one that is started afterwards. */
async function expectStop(trial: Trial, running: Worker, message: RegExp) {
  const stopped = { code: 1, stderr: expect.stringMatching(message) };
  for (const start of [() => running, () => trial.up()]) {
    const worker = start();
    await until(() => worker.child.exitCode !== null);
    expect(await trial.exitOf(worker)).toMatchObject(stopped);
  }
}

/** Runs each command that a refusal names, until the workers start. Returns those commands. */
async function followAdvice(trial: Trial) {
  const followed: string[] = [];
  for (;;) {
    const { code, stderr } = await trial.tailrace.run('up', '--until-idle');
    if (code === 0) return followed;
    const advice = /`tailrace ((?:rebuild|drop) \S+)`/.exec(stderr)?.[1];
    if (!advice || followed.includes(advice)) throw new Error(`no new advice in:\n${stderr}`);
    await trial.tailrace.json(...advice.split(' '));
    followed.push(advice);
  }
}

async function goesOn(trial: Trial, options = {}) {
  trial.up();
  for (let round = 0; round < 3; round++) await trial.feeder.send();
  await trial.compare(options);
}
