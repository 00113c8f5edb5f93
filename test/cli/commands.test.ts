import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ratingsProcessor } from '../../services/aggregate/ratings/processor.ts';
import { freePort } from '../stack/ports.ts';
import { Tailrace } from '../support/command.ts';
import { Pipeline } from '../support/pipeline.ts';
import { until } from '../support/until.ts';

test('with nothing installed but Node, each write is in the next read', async () => {
  const tailrace = new Tailrace();
  await tailrace.json('put', 'titles', '{"id": "1", "name": "Night Ferry", "keywords": ["Drama"]}');
  await tailrace.json('rate', 'u', '1', '4');
  await tailrace.json('rate', 'v', '1', '-1');
  expect(await tailrace.json('query', 'rollup', 'DRAMA')).toEqual({
    average: 1.5,
    titles: 1,
    rated: 1,
  });

  await tailrace.json('delete', 'ratings', 'v', '1');
  expect((await tailrace.run('query', 'averages')).stdout).toBe(
    'id  name         count  average\n1   Night Ferry      1        4\n',
  );
  await tailrace.json('delete', 'titles', '1');
  expect(await tailrace.run('query', 'title', '1')).toEqual({
    code: 1,
    stdout: '',
    stderr: 'there is no title "1"\n',
  });
});

test('a full page says that there may be more rows, and a short one does not', async () => {
  const tailrace = new Tailrace();
  await tailrace.json('put', 'articles', '{"id": "1", "year": 1990, "authors": ["A", "B"]}');
  const career = ['query', 'h-index', 'A', '--to', '2020', '--json'];
  const [first, rest, all, nested] = await Promise.all([
    tailrace.run(...career),
    tailrace.run(...career, '--offset', '20'),
    tailrace.run(...career, '--limit', '0'),
    tailrace.run('query', 'pagerank', 'collaboration', '--limit', '1', '--offset', '1'),
  ]);
  expect(JSON.parse(first.stdout)).toHaveLength(20);
  expect(first.stderr).toBe(
    'there may be more rows; --offset 20 shows the next, and --limit 0 all\n',
  );
  expect([rest.stderr, all.stderr]).toEqual(['', '']);
  expect(nested.stderr).toContain('--offset 2 ');
});

test('several writers at once all get through', async () => {
  const tailrace = new Tailrace();
  await Promise.all(['a', 'b', 'c', 'd'].map((user) => tailrace.json('rate', user, '1', '3')));
  expect(await tailrace.json('query', 'title', '1')).toMatchObject({ count: 4 });
});

test('a watched query follows writes that `up` applies, and both end cleanly on a signal', async () => {
  const tailrace = new Tailrace();
  const up = tailrace.start('up');
  await until(() => up.output.stderr.includes('ratings: owns every partition'));
  const watcher = tailrace.start('query', 'title', '1', '--watch', '--json');
  await until(() => watcher.output.stdout === 'null\n');
  await tailrace.json('rate', 'u', '1', '4');
  await until(() => watcher.output.stdout.includes('"average":4'));

  expect(await watcher.stop('SIGINT')).toMatchObject({ code: 0 });
  expect(await up.stop('SIGTERM')).toMatchObject({ code: 0 });
  expect((await tailrace.json('lag'))[0]).toMatchObject({ events: 0, state: 'stopped' });
});

test('a watched query ends when a later version rebuilds its views', async () => {
  const later = Pipeline.forTest([{ ...ratingsProcessor, version: ratingsProcessor.version + 1 }]);
  const { data, namespace, topicPrefix } = later.connection.settings;
  const tailrace = new Tailrace({
    TAILRACE_DATA: data,
    TAILRACE_NAMESPACE: namespace,
    TAILRACE_TOPIC_PREFIX: topicPrefix,
  });
  await tailrace.json('rate', 'u', '1', '4');
  const watcher = tailrace.start('query', 'title', '1', '--watch', '--json');
  await until(() => watcher.output.stdout.includes('"average":4'));

  await later.settle();
  const { code, stderr } = await watcher.exited;
  expect(stderr).toContain('built by a later version');
  expect(code).toBe(1);
});

test('a processor can be dropped, switched off, and rebuilt from the log', async () => {
  const tailrace = new Tailrace();
  await tailrace.json('rate', 'u', '1', '4');
  await tailrace.json('drop', 'ratings');
  writeFileSync(
    join(tailrace.folder, 'tailrace.config.json'),
    '{"processors": {"ratings": false}}',
  );
  await tailrace.json('rate', 'v', '1', '2');
  expect((await tailrace.run('query', 'averages')).stderr).toMatch(/ratings has no views here yet/);
  expect(await tailrace.run('verify', 'ratings')).toMatchObject({ code: 1 });
  await tailrace.json('rebuild', 'ratings');
  expect(await tailrace.json('query', 'title', '1')).toMatchObject({ average: 3 });
});

test("a file's bad row is listed once, however often the file is read", async () => {
  const tailrace = new Tailrace();
  writeFileSync(join(tailrace.folder, 'r.csv'), 'user,title,rating\nu,1,4\nv,1,n/a\nw,1,3\n');
  for (let i = 0; i < 2; i++) await tailrace.json('ingest', 'r.csv');
  const reject = {
    line: 3,
    kind: 'ratings',
    reason: 'rating "n/a" is not a number',
    bytes: 'v,1,n/a',
  };
  expect(await tailrace.json('rejects')).toMatchObject([reject]);
  await tailrace.json('rejects', '--export', 'out.jsonl');
  expect(JSON.parse(readFileSync(join(tailrace.folder, 'out.jsonl'), 'utf8'))).toMatchObject({
    line: 3,
    text: reject.bytes,
  });
  expect(await tailrace.json('rejects', '--export', '-')).toMatchObject({ text: reject.bytes });
});

test.each([
  [['rate', 'u', '1', 'high'], 'rating "high" is not a number'],
  [['put', 'films', '{}'], 'there is no kind "films"'],
  [['put', 'titles', '{id: 1}'], 'the event is not JSON'],
  [['delete', 'ratings', 'u'], 'tailrace delete ratings USER TITLE'],
  [['query', 'titel', '1'], 'there is no query "titel"'],
  [['query', 'title'], "missing required argument 'id'"],
  [['query', 'averages', '--limit', 'ten'], 'limit: expected a whole number'],
  [['up', '--only', 'nothing'], 'there is no service or processor "nothing"'],
  [['lag', '--namespace', '{x}'], 'the namespace "{x}" must be'],
  [['lagg'], "unknown command 'lagg'"],
])('%j is wrong usage', async (args, message) => {
  const { code, stderr } = await new Tailrace().run(...args);
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});

test('a server that is not there is named, without its password or a stack', async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const tailrace = new Tailrace();
  expect(await tailrace.run('up', '--kafka', address)).toMatchObject({
    code: 1,
    stderr: `cannot reach Kafka at ${address}; is it running?\n`,
  });
  expect(
    await tailrace.run('query', 'averages', '--redis', `redis://:secret@${address}`),
  ).toMatchObject({
    code: 1,
    stderr: `cannot reach Redis at ${address}; is it running?\n`,
  });
});

test("every command's help shows examples", async () => {
  const tailrace = new Tailrace();
  const { stdout } = await tailrace.run('--help');
  const names = [...stdout.split('Commands:')[1].matchAll(/^ {2}(?!help|tailrace)(\w+)/gm)].map(
    (m) => m[1],
  );
  expect(names).toContain('verify');
  for (const name of names) {
    expect((await tailrace.run(name, '--help')).stdout).toContain(`Examples:\n  tailrace ${name}`);
  }
});

test('the demo gives a tour, or runs live until interrupted', async () => {
  const tailrace = new Tailrace();
  const tour = await tailrace.json('demo', '--once');
  expect(tour['tailrace query title 1'].count).toBeGreaterThan(100);

  const live = tailrace.start('demo');
  await until(() => live.output.stdout.split('tailrace lag').length > 2);
  expect(await live.stop('SIGINT')).toMatchObject({ code: 0 });
});
