import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { combineLatest, firstValueFrom } from 'rxjs';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  BadEvent,
  connect,
  defineKind,
  defineQuery,
  defineView,
  kinds,
  NotFound,
  parameter,
  table,
  UsageError,
} from '../../library/index.ts';
import { ratingsProcessor } from '../../services/aggregate/ratings/processor.ts';
import { MAIN, Tailrace } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { Pipeline } from '../support/pipeline.ts';
import { bothStores } from '../support/stores.ts';
import { until } from '../support/until.ts';

const LIBRARY = new URL('../library/index.js', pathToFileURL(MAIN));

let opened = 0;
async function open(settings = {}) {
  const redis = settings.redis?.url ?? '';
  const tailrace = await connect({
    data: scratchFolder(),
    kafka: '',
    redis,
    namespace: `n${opened++}`,
  });
  onTestFinished(() => tailrace.close());
  return tailrace;
}

const view = defineView({ name: 'nothing', from: table(kinds.ratings), contribute() {} });
const queryOf = (run, name = 'own') =>
  defineQuery({ name, description: '', view, parameters: {}, run });

describe.each(bothStores())('with the $store store', ({ settings }) => {
  test('a watch gives null, then each change, and completes on close', async () => {
    const tailrace = await open(settings());
    const seen = [];
    tailrace.watch('title', { id: '1' }).subscribe({
      next: (title) => seen.push(title?.average ?? null),
      complete: () => seen.push('closed'),
    });
    await until(() => seen.length === 1);
    for (const rating of [2, 5]) {
      await tailrace.publish('ratings', { user: 'u', title: '1', rating });
      await tailrace.publish('ratings', { user: 'u', title: 'another', rating });
      await until(() => seen.includes(rating));
    }
    await tailrace.close();
    expect(seen).toEqual([null, 2, 5, 'closed']);
  });
});

test('watchers of one question share one evaluation', async () => {
  const tailrace = await open();
  let runs = 0;
  const counted = queryOf(async () => ++runs);
  const seen = [];
  for (let i = 0; i < 50; i++) tailrace.watch(counted).subscribe((run) => seen.push(run));
  await until(() => seen.length >= 50);
  expect(seen.slice(0, 50)).toEqual(Array(50).fill(1));
});

test('two queries of one name do not share a watch', async () => {
  const tailrace = await open();
  const watches = [1, 2].map((answer) => tailrace.watch(queryOf(async () => answer)));
  expect(await firstValueFrom(combineLatest(watches))).toEqual([1, 2]);
});

test('a watch keeps the parameters that it was given', async () => {
  const tailrace = await open();
  await tailrace.publish('titles', [{ id: '1' }, { id: '2' }]);
  const parameters = { id: '1' };
  const watch = tailrace.watch('title', parameters);
  parameters.id = '2';
  expect(await firstValueFrom(watch)).toMatchObject({ id: '1' });
});

test('close lets a write under way finish, and refuses later calls', async () => {
  const tailrace = await open();
  const written = tailrace.publish('titles', { id: '1' });
  await Promise.all([expect(written).resolves.toBeUndefined(), tailrace.close()]);
  await expect(tailrace.query('averages')).rejects.toThrow(/is closed/);
  await expect(firstValueFrom(tailrace.watch('averages'))).rejects.toThrow(/is closed/);
});

test('a query that no command or route could name is refused', () => {
  expect(() => queryOf(async () => 1, 'a/b')).toThrow('"a/b" cannot name a query');
  const parameters = { data: parameter.id };
  expect(() => defineQuery({ name: 'own', view, parameters })).toThrow('"data" is a flag');
});

test('concurrent writes are all in the next read', async () => {
  const tailrace = await open();
  const rate = (user) => tailrace.publish('ratings', { user: String(user), title: '1', rating: 3 });
  await Promise.all(Array.from({ length: 200 }, (_, user) => rate(user)));
  expect(await tailrace.query('title', { id: '1' })).toMatchObject({ count: 200 });
  expect(await tailrace.lag()).toContainEqual(expect.objectContaining({ events: 0, state: 'ok' }));
});

test.each([
  [{ id: '' }, 'event 1: id is empty'],
  [{ id: '2', name: 'x'.repeat(5 << 20) }, 'event 1: the event is larger than 4 MiB'],
])('if one event of a list is bad, none is published (%#)', async (bad, message) => {
  const tailrace = await open();
  const refusal = await tailrace.publish('titles', [{ id: '1' }, bad]).catch((error) => error);
  expect(refusal).toBeInstanceOf(BadEvent);
  expect(refusal.message).toBe(message);
  await tailrace.publish('titles', { id: '3' });
  expect(await tailrace.query('averages')).toMatchObject([{ id: '3' }]);
});

test('a wrong question and a missing answer are told apart', async () => {
  const tailrace = await open();
  await expect(tailrace.query('title', { id: '1' })).rejects.toThrow(NotFound);
  await expect(tailrace.query('title')).rejects.toThrow(UsageError);
  await expect(tailrace.query('titel')).rejects.toThrow(/there is no query "titel"/);
});

test('views that a later version built are not read', async () => {
  const later = Pipeline.forTest([{ ...ratingsProcessor, version: 2 }]);
  await later.settle();
  const { data, namespace } = later.connection.settings;
  const tailrace = await connect({ data, namespace, kafka: '', redis: '' });
  onTestFinished(() => tailrace.close());
  await expect(tailrace.query('averages')).rejects.toThrow(/built by a later version/);
  await expect(firstValueFrom(tailrace.watch('averages'))).rejects.toThrow(/a later version/);
});

function schemaFile(folder: string, name: string, fields: object) {
  const list = Object.entries(fields).map(([name, type]) => ({
    name,
    ...(type.default === undefined ? { type } : type),
  }));
  writeFileSync(
    join(folder, name),
    JSON.stringify({ type: 'record', name: 'Order', fields: list }),
  );
  return pathToFileURL(join(folder, name));
}

describe("a user's own kind", () => {
  const kindOf = (fields) =>
    defineKind({
      name: 'orders',
      schema: schemaFile(scratchFolder(), 'o.avsc', fields),
      identity: ['id'],
    });

  test('takes its rules and defaults from its schema', () => {
    const orders = kindOf({
      id: 'string',
      size: { type: { type: 'enum', name: 'Size', symbols: ['S', 'L'] }, default: 'S' },
      lines: {
        type: 'array',
        items: { type: 'record', name: 'Line', fields: [{ name: 'n', type: 'int' }] },
      },
      note: ['null', 'string'],
    });
    const lines = [{ n: 1 }, { n: 1 }];
    expect(orders.parse({ id: 7, lines })).toEqual({ id: '7', size: 'S', lines, note: null });
    expect(() => orders.parse({ id: 7, lines: [{ n: 2 ** 31 }] })).toThrow(
      /lines.n 2147483648 is outside/,
    );
    expect(() => orders.deletion(['7'])).toThrow(/no field "deleted"/);
  });

  test('needs only its identity to delete a row', () => {
    const orders = kindOf({ id: 'string', units: 'int', deleted: 'boolean' });
    expect(orders.required).toEqual(['id']);
    expect(orders.parse({ id: '7', deleted: true })).toEqual(orders.deletion(['7']));
    expect(() => orders.parse({ id: '7' })).toThrow(/units/);
    expect(() => orders.parse({ deleted: true })).toThrow(/id/);
  });

  test('is refused with what it cannot hold', () => {
    expect(() => kindOf({ id: 'long' })).toThrow(/identity must name .* string fields/);
    expect(() => kindOf({ id: 'string', photo: 'bytes' })).toThrow(/cannot hold "bytes"/);
  });
});

test('a new version of a view is rebuilt, from records of an earlier schema too', async () => {
  const tailrace = new Tailrace();
  const { folder } = tailrace;
  schemaFile(folder, 'v1.avsc', { id: 'string' });
  schemaFile(folder, 'v2.avsc', { id: 'string', units: { type: 'int', default: 10 } });
  writeFileSync(join(folder, 'tailrace.config.json'), '{"modules": ["views.mjs"]}');
  const release = (version: number, earlier: string) =>
    writeFileSync(
      join(folder, 'views.mjs'),
      `import * as t from '${LIBRARY}';
       const file = (name) => new URL(name, import.meta.url);
       const orders = t.defineKind({ name: 'orders', identity: ['id'],
         schema: file('v${version}.avsc'), earlierSchemas: [${earlier}] });
       const view = t.defineView({ name: 'units', version: ${version}, from: t.table(orders),
         contribute: (order, to) => to.count('total', 'units', order.units ?? 1) });
       export const query = t.defineQuery({ name: 'units', description: '', view,
         parameters: {}, run: (_, views) => views.fields('total', ['units']) });`,
    );
  release(1, '');
  await tailrace.json('put', 'orders', '{"id": "a"}');
  expect(await tailrace.json('query', 'units')).toEqual(['1']);
  release(2, "file('v1.avsc')");
  await tailrace.json('put', 'orders', '{"id": "b", "units": 5}');
  expect(await tailrace.json('query', 'units')).toEqual(['15']);
});

test.each([
  ['1', /cannot load .*views\.mjs: it exports no view or query/],
  [
    "t.defineView({ name: 'graph', from: t.table(t.kinds.links), contribute() {} })",
    /"graph" names a service/,
  ],
])('a module that cannot be used is refused (%#)', async (value, message) => {
  const tailrace = new Tailrace();
  writeFileSync(join(tailrace.folder, 'tailrace.config.json'), '{"modules": ["views.mjs"]}');
  writeFileSync(
    join(tailrace.folder, 'views.mjs'),
    `import * as t from '${LIBRARY}'; export default ${value};`,
  );
  const { code, stderr } = await tailrace.run('lag');
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
});
