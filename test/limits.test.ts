/** Past a limit, the built command refuses in a small heap, and keeps what lies on either side. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Codec } from '../core/events/codec.ts';
import { titles } from '../schemas/ratings.ts';
import { batchOf, rebuilt } from './core/log/records.ts';
import { started } from './services/api/served.ts';
import { Tailrace } from './support/command.ts';
import { Pipeline } from './support/pipeline.ts';

const MIB = 2 ** 20;
/** V8's flag holds for the whole process, and so for the processors' threads too. */
const inSmallHeap = (variables = {}) =>
  new Tailrace({ NODE_OPTIONS: '--max-old-space-size=512', ...variables });

const csv = (bad: string) => `movieId,title,genres\n1,First,Drama\n${bad}\n2,Last,Drama\n`;
const json = (bad: string) =>
  `{"id":"1","name":"First","keywords":[]}\n${bad}\n{"id":"2","keywords":[]}\n`;
const xml = (bad: string, entities = '') =>
  `<!DOCTYPE dblp [${entities}]><dblp><book key="1"></book>\n<book key="x">${bad}</book>\n<book key="2"></book></dblp>`;
const aminer = (bad: string) => `#*First\n#index1\n\n#*Bad\n${bad}\n#*Last\n#index2\n`;
const laughs = Array.from(
  { length: 10 },
  (_, i) => `<!ENTITY e${i} "${(i ? `&e${i - 1};` : 'ha').repeat(10)}">`,
).join('');

/** One bad row between two good ones. */
const files: [name: string, text: () => string, reason: string][] = [
  ['long.csv', () => csv('x'.repeat(5 * MIB)), 'the line is longer than 4194304'],
  ['id.csv', () => csv(`${'x'.repeat(1001)},Bad,Drama`), 'is longer than 1000 characters'],
  ['list.csv', () => csv(`3,Bad,${'a|'.repeat(100_001)}`), 'has more than 100000 items'],
  ['deep.json', () => json(`{"id":${'['.repeat(MIB)}`), 'nested more than 64 deep'],
  ['wide.json', () => json(`{"id":[${'{},'.repeat(5 * MIB)}1]}`), 'more than 1000000 values'],
  [
    'escapes.json',
    () => json(`{"id":${'1'.repeat(20)},"name":"${'\\n'.repeat(5 * MIB)}","keywords":1}`),
    'is not a list',
  ],
  ['deep.xml', () => xml('<i>'.repeat(MIB)), 'nested more than 64 deep'],
  ['wide.xml', () => xml('<a/>'.repeat(MIB)), 'more than 250000 parts'],
  ['laughs.xml', () => xml('<title>&e9;</title>', laughs), 'expands past 1000 characters'],
  [
    'echoes.xml',
    () => xml(`<title>${'&e1;'.repeat(10_000)}</title>`, laughs),
    'entities expand too far',
  ],
  ['lines.txt', () => aminer('a\n'.repeat(300_000)), 'more than 250000 parts'],
];

test('a row past a limit is one reject, and the rows around it are read', async () => {
  const tailrace = inSmallHeap();
  for (const [name, text] of files) writeFileSync(join(tailrace.folder, name), text());
  const report = await tailrace.json('ingest', ...files.map(([name]) => name));
  expect(report.files).toMatchObject(files.map(([path]) => ({ path, published: 2, rejected: 1 })));
  const rejects = await tailrace.json('rejects');
  for (const [name, , reason] of files)
    expect(rejects.find(({ source }) => source === name).reason).toContain(reason);
});

test('an unclosed quote in a large file takes no row with it, nor do many', async () => {
  const tailrace = inSmallHeap();
  const rows = Array.from({ length: 30_000 }, (_, user) => `${user},1,4,${'x'.repeat(300)}\n`).join(
    '',
  );
  const text = `user,item,rating,note\n"0,1,4,\n${rows}${'a","b\n'.repeat(3000)}0,2,4,\n`;
  writeFileSync(join(tailrace.folder, 'ratings.csv'), text);
  expect(await tailrace.json('ingest', 'ratings.csv')).toMatchObject({
    published: 30_001,
    rejected: 3001,
  });
});

test('a line longer than the heap is one reject', async () => {
  const { child, exited } = inSmallHeap().start('ingest', '-', '--json');
  const [before, after] = csv('BAD').split('BAD');
  const piece = Buffer.alloc(MIB, 'x');
  for (const chunk of [before, ...Array(600).fill(piece), after]) child.stdin.write(chunk);
  child.stdin.end();
  const { stdout, stderr } = await exited;
  expect(stderr).toContain(':3: the line is longer than');
  expect(JSON.parse(stdout)).toMatchObject({ published: 2, rejected: 1 });
});

/** Gzip members may be joined, so this is a gigabyte without the work of compressing one. */
const gzipBomb = () => Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(MIB, 'x'))));

test('a gzip bomb fails its file, after the rows before it, and the next file is read', async () => {
  const tailrace = inSmallHeap();
  writeFileSync(join(tailrace.folder, 'a.gz'), Buffer.concat([gzipSync(csv('')), gzipBomb()]));
  writeFileSync(join(tailrace.folder, 'b.csv'), csv(''));
  const { code, stdout } = await tailrace.run('ingest', 'a.gz', 'b.csv', '--json');
  expect(JSON.parse(stdout).files).toMatchObject([
    {
      status: 'failed',
      published: 2,
      reason: expect.stringContaining('expands more than 200 times'),
    },
    { status: 'read', published: 2 },
  ]);
  expect(code).toBe(1);
});

test("another producer's record or batch past a limit is one reject, on every thread", async () => {
  const pipeline = Pipeline.forTest([], { partitions: 1 });
  const topics = await pipeline.connection.topics();
  const [{ name: topic }] = await topics.ensure([titles]);
  const record = (value: string | Buffer) => pipeline.append(titles, 0, 'key', value);
  const batch = (code: number, body: Buffer) =>
    topics.log.append({ topic, partition: 0 }, rebuilt(batchOf('a'), code, body));
  const header = Buffer.alloc(100);
  Codec.of(titles).encode(titles.read({ id: 'x' }), header, 0);

  await record('{"id": "1", "keywords": ["sea"]}');
  // An id, no name, and a count of a billion.
  await record(Buffer.concat([header.subarray(0, 10), Buffer.from('02780080a8d6b907', 'hex')]));
  await record(`{"id": ${'['.repeat(100_000)}${']'.repeat(100_000)}}`);
  await batch(1, gzipBomb());
  // Empty blocks in a window of 128 MiB.
  await batch(4, Buffer.from(`28b52ffd0088${'0a000000'.repeat(100_000)}0b000000`, 'hex'));
  await record('{"id": "2", "keywords": ["sea"]}');

  const { data, namespace, topicPrefix } = pipeline.connection.settings;
  const tailrace = inSmallHeap({
    TAILRACE_DATA: data,
    TAILRACE_NAMESPACE: namespace,
    TAILRACE_TOPIC_PREFIX: topicPrefix,
  });
  writeFileSync(join(tailrace.folder, 'tailrace.config.json'), '{"partitions": 1}');
  const { get, post, stop } = await started(tailrace, 'up', '--only', 'ratings,lsh,api');
  expect((await post('/v1/events/titles?wait=true', { id: '3', keywords: ['sea'] })).status).toBe(
    200,
  );
  expect((await get('/v1/query/rollup?keyword=sea')).body.titles).toBe(3);
  expect((await get('/v1/query/similar?collection=titles&id=1')).body.items).toHaveLength(2);
  expect((await stop()).code).toBe(0);
  expect((await tailrace.json('rejects')).map(({ reason }) => reason)).toEqual(
    [
      'claims 1000000000 items',
      'is not text',
      'expands past 128 MiB',
      'zstd window is too large',
    ].map((reason) => expect.stringContaining(reason)),
  );
});

test('a flood of bad records is committed in parts, and none is lost between them', async () => {
  let flushes = 0;
  const shard = { full: false, accept() {}, flush: async () => (flushes++, []) };
  const processor = { name: 'idle', version: 1, inputs: [titles], open: async () => shard };
  const pipeline = Pipeline.forTest([processor], { partitions: 1 });
  const topics = await pipeline.connection.topics();
  const [{ name: topic }] = await topics.ensure([titles]);
  await topics.log.append({ topic, partition: 0 }, batchOf(...Array(10_001).fill('1')));
  await pipeline.settle();
  expect([flushes, await (await pipeline.keyspace()).size('_rejects', 'hash')]).toEqual([
    2, 10_001,
  ]);
});

test('the server refuses a request past a limit, and answers the next', async () => {
  const { get, post } = await started(inSmallHeap(), 'up');
  const title = 'a'.repeat(100_000);
  await post('/v1/events/articles?wait=true', { id: '1', title });
  const find = (pattern: string) => post('/v1/query/find-articles', { pattern });
  const refusals = [
    [await post('/v1/events/titles', Buffer.alloc(8 * MIB + 1, ' ')), 413, /8388608|8 MiB/],
    [await post('/v1/events/titles', '['.repeat(MIB)), 400, /nests more than 64 deep/],
    [await post('/v1/events/titles', `[${'{},'.repeat(2 * MIB)}{}]`), 400, /id is missing/],
    [await post('/v1/query/rollup', { keyword: Array(MIB).fill(0) }), 400, /^keyword: .{1,200}$/],
    [
      await post('/v1/query/neighbours?collection=titles', Array(4000).fill(Array(1000).fill(0))),
      400,
      /^batch: .{1,200}$/,
    ],
    [await post('/v1/watch', Array(101).fill({ name: 'keywords' })), 400, /100/],
    [await find('%a'.repeat(501)), 400, /at most 1000 characters/],
  ] as const;
  for (const [{ status, body }, expected, reason] of refusals)
    expect([status, body.error]).toEqual([expected, expect.stringMatching(reason)]);

  expect((await find(`${'%a'.repeat(499)}%b`)).body).toEqual([]);
  expect((await find(`${'%a'.repeat(499)}%`)).body).toMatchObject([{ id: '1' }]);
  expect((await get('/v1/query/averages')).body).toEqual([]);
});
