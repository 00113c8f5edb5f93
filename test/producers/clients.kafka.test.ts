/** Each client sends every case in one run. A case has a title of its own, whose view tells its fate. */
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { NotFound } from '../../core/errors.ts';
import { Publisher } from '../../core/events/publisher.ts';
import { readTopic } from '../../core/events/read-topic.ts';
import { ORIGIN_HEADER } from '../../core/runtime/loop/intake.ts';
import { rebuild } from '../../core/runtime/tasks/rebuild.ts';
import { listRejects } from '../../library/rejects.ts';
import { ratings, titles } from '../../schemas/ratings.ts';
import { ratingsProcessor } from '../../services/aggregate/ratings/processor.ts';
import { title } from '../../services/aggregate/ratings/title-queries.ts';
import { ingest } from '../../services/ingest/index.ts';
import { SchemaRegistry } from '../stack/schema-registry.ts';
import { Pipeline } from '../support/pipeline.ts';
import { until } from '../support/until.ts';
import { java, kcat, python, type Framing, type Job, type Sent } from './clients.ts';
import { IN_MICROSECONDS, NEWER, OLDER, RATING, TITLE } from './schemas.ts';

const brokers = inject('kafka');
const COMPRESSIONS = ['gzip', 'snappy', 'lz4', 'zstd'];
const FILE_CODECS = ['null', 'deflate', 'snappy', 'zstandard'];
const AVRO: Framing[] = ['json', 'single', 'registry'];
const IDS = Array.from({ length: 12 }, (_, i) => `id-${i}`);
const TIME = 1_700_000_000_000;

/** Forty users, who give 1 to 4 in turn. */
const votes = (title: string) =>
  Array.from({ length: 40 }, (_, i) => {
    const device = { maker: 'Acme', apps: ['a', 'b'] };
    return { user: `ü${i}`, title, rating: 1 + (i % 4), timestamp: TIME, device };
  });
const COUNTED = { count: 40, average: 2.5 };

function jobFor(pipeline: Pipeline, registry: string, framings: Framing[]): Job {
  const { topicPrefix: name, data } = pipeline.connection.settings;
  const rate = (title: string, framing: Framing, schema = RATING): Sent[] =>
    votes(title).map((value) => ({ topic: `${name}.ratings`, key: title, framing, schema, value }));
  const call = (id: string, label: string | null): Sent => {
    const value = label === null ? null : { id, name: label, keywords: [], deleted: false };
    return { topic: `${name}.titles`, key: id, framing: framings.at(-1)!, schema: TITLE, value };
  };
  const job: Job = { name, brokers: brokers!.join(), registry, sessions: [] };
  const send = (records: Sent[], more = {}) =>
    job.sessions.push({ compression: 'none', records, ...more });

  for (const compression of COMPRESSIONS) {
    const records = framings.flatMap((framing) => rate(`${framing} ${compression}`, framing));
    send(records, { compression });
  }
  send([
    ...rate('no key', framings.at(-1)!).map((record) => ({ ...record, key: null })),
    ...['first', 'second', 'last'].flatMap((label) => IDS.map((id) => call(id, label))),
    ...IDS.flatMap((id) => [call(`gone ${id}`, 'soon'), call(`gone ${id}`, null)]),
  ]);
  if (!framings.includes('registry')) return job;

  send([
    ...rate('older', 'registry', OLDER),
    ...rate('newer', 'registry', NEWER),
    rate('microseconds', 'registry', IN_MICROSECONDS)[0],
    rate('unknown fingerprint', 'single', OLDER)[0],
  ]);
  send(rate('aborted', 'registry'), { transaction: 'abort' });
  send(rate('committed', 'registry'), { transaction: 'commit' });
  job.files = FILE_CODECS.map((codec, i) => {
    const schema = [RATING, OLDER, NEWER][i % 3];
    return { path: join(data, `${codec}.avro`), codec, schema, values: votes(`file ${codec}`) };
  });
  return job;
}

const [withKcat, withPython, withJava] = brokers ? [kcat(), await python(), await java()] : [];

describe.each([
  { name: 'kcat', client: withKcat, framings: ['json'] as Framing[], librdkafka: true },
  { name: 'confluent-kafka', client: withPython, framings: AVRO, librdkafka: true },
  { name: "Java's client", client: withJava, framings: AVRO, librdkafka: false },
])('what $name sends', ({ client, framings, librdkafka }) => {
  if (!client) return test.skip('needs the client');
  let registry: SchemaRegistry;
  let pipeline: Pipeline;
  let job: Job;
  let log: string;
  const view = (id: string) => pipeline.ask(title, { id });

  beforeAll(async () => {
    registry = await SchemaRegistry.start();
    const settings = { kafka: { brokers: brokers! }, schemaRegistry: { url: registry.url } };
    pipeline = new Pipeline([ratingsProcessor], settings);
    await pipeline.settle();
    job = jobFor(pipeline, registry.url, framings);
    ({ log } = await client(job));
    // A transaction's marker is written after its producer has been answered.
    await until(() => view(job.files ? 'committed' : 'no key'));
    await pipeline.settle();
  }, 300_000);
  afterAll(() => pipeline.close().finally(() => registry.stop()));

  test.each(COMPRESSIONS)('is counted in %s, in each framing', async (compression) => {
    // librdkafka silently drops a compression that gains nothing.
    if (librdkafka) expect(log).toContain(`${compression})`);
    for (const framing of framings) {
      expect(await view(`${framing} ${compression}`)).toMatchObject(COUNTED);
    }
  });

  test('is counted without a key', async () => {
    expect(await view('no key')).toMatchObject(COUNTED);
  });

  test('keeps its order for each key, whatever the partitioner', async () => {
    for (const id of IDS) expect(await view(id)).toMatchObject({ name: 'last' });
    let forwarded = 0;
    await readTopic(await pipeline.connection.topics(), titles, (record) => {
      if (record.header(ORIGIN_HEADER)) forwarded++;
    });
    expect(forwarded > 0).toBe(librdkafka);
  });

  test('deletes by a tombstone', async () => {
    for (const id of IDS) await expect(view(`gone ${id}`)).rejects.toThrow(NotFound);
  });

  if (framings === AVRO)
    describe('as Avro', () => {
      test.each(['older', 'newer'])('is counted in the %s schema', async (id) => {
        expect(await view(id)).toMatchObject(COUNTED);
      });

      test('is counted only if its transaction commits', async () => {
        expect(await view('committed')).toMatchObject(COUNTED);
        await expect(view('aborted')).rejects.toThrow(NotFound);
      });

      test('is rejected only for another unit of time, or a schema that nothing holds', async () => {
        const rejects = await listRejects(pipeline.connection, pipeline.processors);
        expect(rejects.map(({ reason }) => reason).sort()).toEqual([
          expect.stringMatching(/its timestamp is timestamp-micros, not timestamp-millis/),
          expect.stringMatching(/fingerprint .* use a schema registry/),
        ]);
      });

      test('is ingested from container files in every compression', async () => {
        const publisher = new Publisher(await pipeline.connection.topics());
        const report = await ingest(
          publisher,
          job.files!.map(({ path }) => path),
        );
        expect(report).toMatchObject({ published: 160, rejected: 0 });
        await pipeline.settle();
        for (const codec of FILE_CODECS) expect(await view(`file ${codec}`)).toMatchObject(COUNTED);
      });
    });

  test('gives the same views when verified and when rebuilt', async () => {
    const visible = async () => [...(await pipeline.dump())].filter(([key]) => key[0] !== '_');
    const live = new Map(await visible());
    expect(await pipeline.differences()).toEqual([]);
    await pipeline.stop();
    await rebuild(pipeline.connection, ratingsProcessor, { timeoutMs: 60_000 });
    expect(new Map(await visible())).toEqual(live);
  });
});

test.skipIf(!withPython)('fastavro reads what we write, in both framings', async () => {
  const registry = await SchemaRegistry.start();
  const plain = Pipeline.forTest([], { kafka: { brokers: brokers! }, partitions: 1 });
  const { settings } = plain.connection;
  const framing = Pipeline.forTest([], { ...settings, schemaRegistry: { url: registry.url } });
  const rating = { user: 'ü', title: '318', rating: 4.5, timestamp: TIME };
  const film = { id: '318', name: null, keywords: ['drama', 'é'], deleted: false };
  for (const pipeline of [plain, framing]) {
    await pipeline.publish([
      [ratings, rating],
      [titles, film],
    ]);
  }

  const name = settings.topicPrefix;
  const reads = [
    { topic: `${name}.ratings`, schema: RATING },
    { topic: `${name}.titles`, schema: TITLE },
  ];
  const job = { name, brokers: brokers!.join(), registry: registry.url, sessions: [], reads };
  const { read } = await withPython!(job).finally(() => registry.stop());
  const dated = { ...rating, timestamp: '2023-11-14 22:13:20+00:00' };
  expect(read).toEqual(
    [dated, film].map((value) => ['single', 'registry'].map((framing) => [framing, value])),
  );
});
