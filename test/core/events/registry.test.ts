import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Unavailable, UsageError } from '../../../core/errors.ts';
import { readTopic } from '../../../core/events/read-topic.ts';
import { partitionOfKey } from '../../../core/events/record-key.ts';
import { measureLag } from '../../../core/runtime/tasks/lag.ts';
import { rebuild } from '../../../core/runtime/tasks/rebuild.ts';
import { loadSettings } from '../../../core/settings.ts';
import { listRejects } from '../../../library/rejects.ts';
import { ratings } from '../../../schemas/ratings.ts';
import { ratingsProcessor } from '../../../services/aggregate/ratings/processor.ts';
import { title } from '../../../services/aggregate/ratings/title-queries.ts';
import { encoded, framed, OLDER, RATING, record } from '../../producers/schemas.ts';
import { hasOpenssl, makeCertificate } from '../../stack/certificate.ts';
import { failure, SchemaRegistry } from '../../stack/schema-registry.ts';
import { scratchFolder } from '../../support/folders.ts';
import { Pipeline, type Event } from '../../support/pipeline.ts';
import { until } from '../../support/until.ts';

const vote = { user: 'u', title: 't', rating: 4, timestamp: null };
const ours: Event[] = [[ratings, vote]];
const older = encoded(OLDER, vote);

async function open(setup = {}, options = {}) {
  const registry = await SchemaRegistry.start(setup);
  onTestFinished(() => registry.stop());
  const schemaRegistry = { url: registry.url, ...options };
  return { registry, pipeline: Pipeline.forTest([ratingsProcessor], { schemaRegistry }) };
}
const add = (registry: SchemaRegistry, schema: object, more = {}) =>
  registry.register('subject', { schema: JSON.stringify(schema), ...more });
const send = (pipeline: Pipeline, value: Buffer) =>
  pipeline.append(ratings, partitionOfKey('t', 3), 't', value);
const count = async (pipeline: Pipeline) => (await pipeline.ask(title, { id: 't' })).count;
const reasons = async ({ connection, processors }: Pipeline) =>
  (await listRejects(connection, processors)).map(({ reason }) => reason);

test('we register our schema once, write its id, and read it by the short cut', async () => {
  const { registry, pipeline } = await open();
  let general = 0;
  const counting = async (...args: Parameters<typeof ratingsProcessor.open>) => {
    const shard = await ratingsProcessor.open(...args);
    const accept = shard.accept.bind(shard);
    return Object.assign(shard, { accept: (kind, event) => (general++, accept(kind, event)) });
  };
  pipeline.processors = [{ ...ratingsProcessor, open: counting }];
  await pipeline.apply(['a', 'b', 'c'].map((user) => [ratings, { ...vote, user }]));
  await pipeline.apply(ours);

  expect([await count(pipeline), general]).toEqual([4, 1]);
  const values: Buffer[] = [];
  await readTopic(await pipeline.connection.topics(), ratings, (at) => {
    values.push(at.bytes.subarray(at.valueStart, at.valueEnd));
  });
  expect(values.at(-1)).toEqual(framed(1, encoded(RATING, vote)));
  const subject = `${pipeline.connection.settings.topicPrefix}.ratings-value`;
  expect(registry.requests.filter((line) => /versions|ids/.test(line))).toEqual([
    `POST /subjects/${subject}/versions`,
    'GET /schemas/ids/1',
  ]);
});

test.concurrent.for([
  [failure(50001, 'Error in the backend data store'), 'answered 500'],
  [failure(429, 'Rate limit exceeded'), 'answered 429'],
  [failure(401, 'Unauthorized'), 'check its credentials'],
  [failure(40301, 'User is denied operation'), 'check its credentials'],
  [failure(404, 'HTTP 404 Not Found'), 'not as a registry would'],
  [[200, 'a login page'], 'not as a registry would'],
  ['hang up', 'cannot be reached'],
  ['silence', 'has not answered'],
] as [SchemaRegistry['fault'], string][])(
  'a worker waits out %j, and rejects nothing',
  async ([fault, report], { expect, onTestFinished }) => {
    const registry = await SchemaRegistry.start();
    const timeoutMs = fault === 'silence' ? 300 : undefined;
    const schemaRegistry = { url: registry.url, timeoutMs };
    const pipeline = new Pipeline([ratingsProcessor], { schemaRegistry });
    onTestFinished(() => pipeline.close().finally(() => registry.stop()));
    registry.fault = fault;
    await send(pipeline, framed(add(registry, OLDER), older));
    pipeline.start();
    await until(() => pipeline.reports.some((line) => line.includes(report)));
    const lag = await measureLag(pipeline.connection, pipeline.processors);
    expect(lag.map(({ events }) => events).sort()).toEqual([0, 0, 1]);

    registry.fault = undefined;
    await pipeline.settle();
    expect([await count(pipeline), await reasons(pipeline)]).toEqual([1, []]);
  },
);

test('verify and a write fail during an outage, and judge or publish nothing', async () => {
  const { registry, pipeline } = await open();
  await pipeline.apply(ours);
  registry.fault = failure(503, 'Service Unavailable');
  const other = Pipeline.forTest([ratingsProcessor], pipeline.connection.settings);
  await expect(other.differences()).rejects.toThrow(Unavailable);
  await expect(other.publish(ours)).rejects.toThrow(/schema registry .* answered 503/);
  registry.fault = failure(409, 'Schema being registered is incompatible');
  await expect(other.publish(ours)).rejects.toThrow(/refuses our schema.*is incompatible/);
});

test('an id that does not exist is a reject, and serves once it does', async () => {
  const { registry, pipeline } = await open();
  await send(pipeline, framed(1, older));
  await pipeline.settle();
  await send(pipeline, framed(add(registry, OLDER), older));
  await pipeline.settle();
  expect(await reasons(pipeline)).toEqual(['the registry has no schema 1']);
  expect(await count(pipeline)).toBe(1);
});

test('references and JSON Schema are read, and other schemas are rejects', async () => {
  const { registry, pipeline } = await open();
  registry.register('device', { schema: JSON.stringify(record('Device', { os: 'string' })) });
  const fields = { user: 'string', title: 'string', rating: 'float', device: 'Device' };
  const references = [{ name: 'tailrace.Device', subject: 'device', version: 1 }];
  const referring = add(registry, record('Rating', fields), { references });
  await send(pipeline, framed(referring, Buffer.concat([older, Buffer.from('\x02x')])));
  const json = add(registry, { type: 'object' }, { schemaType: 'JSON' });
  await send(pipeline, framed(json, JSON.stringify({ ...vote, user: 'v' })));
  await send(pipeline, framed(add(registry, {}, { schemaType: 'PROTOBUF' }), older));
  await send(pipeline, framed(add(registry, { type: 'nonsense' }), older));
  await pipeline.settle();
  expect(await count(pipeline)).toBe(2);
  expect(await reasons(pipeline)).toEqual([
    expect.stringContaining('it is PROTOBUF'),
    expect.stringContaining('the Avro schema is not valid'),
  ]);
});

describe('with no registry set', () => {
  test('a framed record stops the worker, which goes on once it has one', async () => {
    const { registry, pipeline } = await open();
    await send(pipeline, framed(add(registry, OLDER), older));
    const { settings } = pipeline.connection;
    const unset = Pipeline.forTest([ratingsProcessor], { ...settings, schemaRegistry: undefined });
    await expect(unset.settle()).rejects.toThrow(/give its URL with --schema-registry/);
    await pipeline.settle();
    expect([await count(pipeline), await reasons(pipeline)]).toEqual([1, []]);
  });

  test('"none" makes it a reject, which a rebuild with a registry takes back', async () => {
    const { registry, pipeline } = await open();
    await send(pipeline, framed(add(registry, OLDER), older));
    const { settings } = pipeline.connection;
    const none = Pipeline.forTest([ratingsProcessor], { ...settings, schemaRegistry: 'none' });
    await none.settle();
    await none.stop();
    expect(await reasons(none)).toEqual([expect.stringContaining('names schema 1')]);
    await rebuild(pipeline.connection, ratingsProcessor, { timeoutMs: 60_000 });
    expect([await count(pipeline), await reasons(pipeline)]).toEqual([1, []]);
  });

  test('noise that starts with a zero is only a reject', async () => {
    const pipeline = Pipeline.forTest([ratingsProcessor]);
    for (const noise of ['\0noise', '\0'.repeat(9)]) await send(pipeline, Buffer.from(noise));
    await pipeline.apply(ours);
    expect([await count(pipeline), (await reasons(pipeline)).length]).toEqual([1, 2]);
  });
});

describe('credentials', () => {
  const settingOf = async (url: string, env = {}) =>
    (await loadSettings({ schemaRegistry: url }, env)).schemaRegistry;

  test('come from the URL or a variable, and are kept apart from what messages show', async () => {
    const expected = { url: 'https://host/api', auth: 'me:p@ss/' };
    expect(await settingOf('https://me:p%40ss%2F@host/api/')).toEqual(expected);
    const env = { TAILRACE_SCHEMA_REGISTRY_AUTH: 'me:p@ss/' };
    expect(await settingOf('https://host/api', env)).toEqual(expected);
  });

  test.each(['me:secret@host', 'http://me:1/secret@host', 'http://host/?key=secret'])(
    'in the bad URL %s are not repeated',
    async (url) => {
      const error = await settingOf(url).catch((error) => error);
      expect(error).toBeInstanceOf(UsageError);
      expect(error.message).not.toContain('secret');
    },
  );

  test.runIf(hasOpenssl())('go over https', async () => {
    const files = makeCertificate(scratchFolder());
    const [key, cert] = [files.key, files.cert].map((path) => readFileSync(path, 'utf8'));
    const right = { auth: 'me:secret', tls: { ca: cert } };
    const { registry, pipeline } = await open({ auth: right.auth, tls: { key, cert } }, right);
    await pipeline.apply(ours);
    expect(await count(pipeline)).toBe(1);

    const refusal = (wrong: object) =>
      Pipeline.forTest([], { schemaRegistry: { url: registry.url, ...right, ...wrong } })
        .publish(ours)
        .catch((error) => error.message.replace(registry.url, 'URL'));
    expect(await Promise.all([refusal({ auth: 'me:guess' }), refusal({ tls: {} })])).toEqual([
      'the schema registry at URL answered 401 Unauthorized; check its credentials',
      'the schema registry at URL cannot be reached (DEPTH_ZERO_SELF_SIGNED_CERT)',
    ]);
  });
});
