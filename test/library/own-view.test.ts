import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { table as ourTable } from '../../core/views/table.ts';
import { viewProcessor } from '../../core/views/view-processor.ts';
import { defineView as defineOurs } from '../../core/views/view.ts';
import { combine, defineView, kinds, table } from '../../library/index.ts';
import { ownProcessor } from '../../library/own/processor.ts';
import { listRejects } from '../../library/rejects.ts';
import { titles, titleTags } from '../../schemas/ratings.ts';
import { MAIN, Tailrace } from '../support/command.ts';
import { Pipeline, type Event } from '../support/pipeline.ts';
import { bothStores } from '../support/stores.ts';

const names = table(kinds.titles);
const tags = table(kinds.titleTags);
const title = (id: string, name: string): Event => [titles, { id, name }];
const tag = (title: string, tag: string): Event => [titleTags, { title, tag }];
const fussy = (text?: string) => {
  if (text?.startsWith('bad')) throw new Error('will not have it');
  return text;
};

function pipelineOf(views: object[], settings = {}) {
  const processors = views.map((view, i) => ownProcessor(defineView({ name: `v${i}`, ...view })));
  const pipeline = Pipeline.forTest(processors, settings);
  return Object.assign(pipeline, {
    rejects: () => listRejects(pipeline.connection, processors),
    rows: async (i = 0) =>
      Number((await (await pipeline.keyspace(processors[i])).fields('all', ['rows']))[0]),
  });
}

const counting = (from, contribute = (_row, _to) => {}) => ({
  from,
  contribute(row, to) {
    to.count('all', 'rows');
    return contribute(row, to);
  },
});
const onBad = (contribute) => counting(names, ({ name }, to) => name === 'bad' && contribute(to));
const orIfBad = (bad: () => unknown, good: unknown) => (row) => (row.name === 'bad' ? bad() : good);
const entry = (value: unknown) => (row) => [[row.id, row.name === 'bad' ? value : 1]];
const loop: unknown[] = [];
loop.push(loop);

/** Each fails on the title named "bad", and counts any other. */
const failures: [RegExp, object][] = [
  [/contribute failed: will not have it, at fussy .*own-view.test/, onBad(() => fussy('bad'))],
  [/map failed: will not/, counting(names.map(({ name }) => fussy(name)))],
  [
    /join j failed: will not/,
    counting(
      names.join(
        'j',
        tags,
        (row) => [fussy(row.name)],
        () => 1,
      ),
    ),
  ],
  [
    /join j failed: will not/,
    counting(
      names.join(
        'j',
        tags,
        () => [],
        (row) => fussy(row.name),
      ),
    ),
  ],
  [/group g failed: will not/, counting(names.group('g', (row) => [[row.id, fussy(row.name)]]))],
  [/map failed: will not/, counting(combine({ names }).map((row) => fussy(row.names.name)))],
  [
    /map failed: will not/,
    counting(names.group('g', (row) => [[row.id, row.name]]).map(([first]) => fussy(first.value))),
  ],
  [
    /failed: \[Object: null prototype\]/,
    onBad(() => {
      throw Object.create(null);
    }),
  ],
  [/cannot be async/, onBad(async () => fussy('bad'))],
  [/whole number, not 2.5, at .*own-view.test/, onBad((to) => to.count('k', 'n', 2.5))],
  [/whole number, not '1'/, onBad((to) => to.tally('k', 'm', '1'))],
  [/score must be a finite number, not NaN/, onBad((to) => to.score('k', 'm', NaN))],
  [/finite number, not \{\}/, onBad((to) => to.fields('k', { n: {} }))],
  [/member must be text, not null/, onBad((to) => to.member('k', null))],
  [/scale cannot be 0/, onBad((to) => to.mean('k', 'm', { sum: 's', count: 'c', scale: 0 }))],
  [/not '_control'/, onBad((to) => to.field('_control', 'version', '9'))],
  [/both a hash and a set/, onBad((to) => to.member('all', 'm'))],
  [/both a count and a field/, onBad((to) => to.field('all', 'rows', 'many'))],
  [/row must be JSON, not Set/, counting(names.map(orIfBad(() => ({ of: new Set() }), 1)))],
  [/nests over 64 deep/, counting(names.map(orIfBad(() => loop, 1)))],
  [
    /references must be a list/,
    counting(
      names.join(
        'j',
        tags,
        orIfBad(() => 'id', []),
        () => 1,
      ),
    ),
  ],
  [/value must be JSON, not NaN/, counting(names.group('g', entry([NaN])))],
  [/value must be JSON, not undefined/, counting(names.group('g', entry(undefined)))],
];

describe.each(bothStores())('with the $store store', ({ settings }) => {
  test('a row on which a rule fails gives nothing, takes nothing away, and is one reject', async () => {
    const pipeline = pipelineOf(
      failures.map(([, view]) => view),
      settings(),
    );
    const counts = () => Promise.all(failures.map((_, i) => pipeline.rows(i)));
    await pipeline.apply([title('1', 'good'), title('2', 'bad'), title('3', 'good')]);
    expect(await counts()).toEqual(failures.map(() => 2));
    await pipeline.stop();
    await pipeline.apply([title('2', 'mended'), title('3', 'bad')]);
    expect(await counts()).toEqual(failures.map(() => 2));
    await pipeline.apply([[titles, { id: '3', deleted: true }]]);
    expect(await counts()).toEqual(failures.map(() => 2));

    const rejects = (await pipeline.rejects()).map(({ reason }) => reason);
    failures.forEach(([reason], i) => {
      expect(rejects.filter((text) => text.startsWith(`the view v${i} `)).sort()).toEqual(
        ['2', '3'].map((id) => expect.stringMatching(`the row ${id}, .*${reason.source}`)),
      );
    });
  });
});

test('a joined row that fails is the reject of the event that made it fail', async () => {
  const joined = tags.join(
    'j',
    names,
    (row) => [row.title],
    (row, [of]) => [row.tag, of?.name],
  );
  const pipeline = pipelineOf([counting(joined, (texts) => texts.forEach(fussy))], {
    partitions: 1,
  });
  await pipeline.apply([tag('1', 'a'), tag('1', 'b'), tag('2', 'bad'), title('0', 'other')]);
  await pipeline.apply([title('1', 'bad'), title('2', 'no news')]);
  await pipeline.apply([title('1', 'bad again')]);
  expect(await pipeline.rejects()).toMatchObject([
    { kind: 'title-tags', partition: 0, offset: 2 },
    { kind: 'titles', partition: 0, offset: 1 },
  ]);
  expect(await pipeline.rows()).toBe(0);
  await pipeline.apply([title('1', 'good')]);
  expect(await pipeline.rows()).toBe(2);
});

test('the view is the batch answer over the good rows, wherever batches end', async () => {
  const tagged = tags.group('g', (row) => [[row.title, fussy(row.tag)]]);
  const view = counting(
    combine({ tagged, name: names.map((row) => fussy(row.name)) }).join(
      'j',
      names,
      () => ['1'],
      (row, [first]) => (fussy(first?.name), row),
    ),
    (row) => row.tagged?.length === 2 && fussy('bad'),
  );
  const [id, text] = [fc.constantFrom('1', '2', '3'), fc.constantFrom('a', 'b', 'bad')];
  const event = fc.oneof(
    fc.record({ id, name: text, deleted: fc.boolean() }).map((row): Event => [titles, row]),
    fc
      .record({ title: id, tag: text, deleted: fc.boolean() })
      .map((row): Event => [titleTags, row]),
  );
  const pipeline = pipelineOf([view]);
  const latest = new Map();
  for (const batch of fc.sample(fc.array(event, { maxLength: 5 }), { seed: 8, numRuns: 40 })) {
    await pipeline.apply(batch);
    for (const [, row] of batch) latest.set(row.id ?? `${row.title} ${row.tag}`, row);
    const live = [...latest.values()].filter((row) => !row.deleted);
    const counted = ['1', '2', '3'].filter((id) => {
      const good = live.filter((row) => row.title === id && row.tag !== 'bad').length;
      return good === 1 || (good === 0 && live.some((row) => row.id === id && row.name !== 'bad'));
    });
    const allFail = live.some((row) => row.id === '1' && row.name === 'bad');
    expect(await pipeline.rows()).toBe(allFail ? 0 : counted.length);
  }
  expect(await pipeline.rejects()).not.toEqual([]);
  expect(await pipeline.differences()).toEqual([]);
});

test('a throw in a shipped view is a bug, and stops the worker', async () => {
  const view = defineOurs({ from: ourTable(titles), contribute: ({ name }) => void fussy(name) });
  const pipeline = Pipeline.forTest([viewProcessor({ name: 'ours', version: 1, views: [view] })]);
  await expect(pipeline.apply([title('1', 'bad')])).rejects.toThrow('will not have it');
});

test('the command lists the reject with its bytes, until a mended version is built', async () => {
  const tailrace = new Tailrace();
  const library = new URL('../library/index.js', pathToFileURL(MAIN));
  const release = (version: number, amount: string) =>
    writeFileSync(
      join(tailrace.folder, 'views.mjs'),
      `import * as t from '${library}';
       export const view = t.defineView({ name: 'stars', version: ${version},
         from: t.table(t.kinds.ratings), contribute: (row, to) => to.count('all', 'sum', ${amount}) });`,
    );
  writeFileSync(join(tailrace.folder, 'tailrace.config.json'), '{"modules": ["views.mjs"]}');
  release(1, 'row.rating');
  await tailrace.json('rate', 'somebody', '1', '2.5');
  const [reject, ...others] = await tailrace.json('rejects');
  expect(others).toEqual([]);
  expect(reject).toMatchObject({ kind: 'ratings', offset: 0, partition: expect.any(Number) });
  expect(reject.reason).toMatch(/^the view stars .* not 2.5, at contribute .*views.mjs:3/);
  expect(Buffer.from(reject.bytes, reject.encoding).includes('somebody')).toBe(true);
  release(2, 'row.rating * 2');
  await tailrace.run('up', '--until-idle', '--only', 'stars');
  expect(await tailrace.json('rejects')).toEqual([]);
});
