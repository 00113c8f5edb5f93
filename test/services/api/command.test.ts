/** The built command's server, as other programs meet it. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { describe, expect, test } from 'vitest';
import { available } from '../../stack/requirement.ts';
import { Tailrace } from '../../support/command.ts';
import { until } from '../../support/until.ts';
import { metric, started } from './served.ts';

const OWN_KIND = { TAILRACE_CONFIG: resolve('examples/05-own-kind/tailrace.config.json') };
const RULES = 'examples/06-lag-alerts.yml';
const hasPromtool = available(
  'promtool',
  spawnSync('promtool', ['--version']).status === 0,
  'it comes with Prometheus (apt-get install prometheus, or brew install prometheus)',
);

test("a user's own kind and query get routes, and a valid OpenAPI document covers all", async () => {
  const tailrace = new Tailrace(OWN_KIND);
  const { get, post, watch, stop } = await started(tailrace, 'up');
  await post('/v1/events/titles', { id: 't', keywords: ['drama'] });
  await post('/v1/events/viewings?wait=true', { id: 'v', title: 't', minutes: 90 });
  expect((await get('/v1/query/most-watched')).body).toEqual([{ keyword: 'drama', minutes: 90 }]);

  const document = (await get('/openapi.json')).body;
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  const under = (prefix: string) =>
    Object.keys(document.paths).flatMap((path) => path.split(prefix).slice(1));
  const queries = (await tailrace.json('query')).map(({ name }) => name);
  expect(queries).toContain('most-watched');
  expect([under('/v1/query/'), under('/v1/watch/')]).toEqual([queries, queries]);
  const kinds = (await post('/v1/events/none', {})).body.error.split('there are ')[1].split(', ');
  expect(under('/v1/events/')).toEqual(kinds);
  expect(document.components.schemas.ratings.required).toEqual(['user', 'title', 'rating']);
  expect(document.paths['/v1/query/neighbours'].get.parameters.slice(0, 2)).toMatchObject([
    { name: 'collection', 'x-position': 0 },
    { name: 'batch', 'x-from-file': true },
  ]);

  const { ended } = await watch('/v1/watch/most-watched');
  expect(await stop('SIGTERM')).toMatchObject({ code: 0 });
  expect(await ended).toBe('cleanly');
});

test('metrics, lag and rejects tell of the work of other processes', async () => {
  const tailrace = new Tailrace();
  const { get, post } = await started(tailrace, 'up', '--only', 'api');
  const worker = tailrace.start('up');
  await until(() => ['ratings', 'links'].every((p) => worker.output.stderr.includes(`${p}: owns`)));
  expect((await get('/v1/rejects')).body).toEqual([]);
  writeFileSync(join(tailrace.folder, 'r.csv'), 'user,title,rating\na,1,4\nb,1,x\nc,1,y\nd,1,2\n');
  await tailrace.json('ingest', 'r.csv');
  await tailrace.json('put', 'titles', '{"id":"1","keywords":["a"]}');
  await get('/v1/query/similar?collection=titles&id=1');
  await post(
    '/v1/events/links',
    ['b', 'c'].map((to) => ({ from: 'a', to })),
  );

  const page = await until(async () => {
    const { text } = await get('/metrics');
    return metric(text, 'tailrace_commit_seconds{processor="ratings"') ? text : '';
  });
  expect(metric(page, 'tailrace_lag_events{processor="ratings"')).toBe(0);
  expect(metric(page, 'tailrace_lag_seconds{processor="ratings"')).toBe(0);
  expect(metric(page, 'tailrace_processed_events_total{processor="ratings"')).toBe(3);
  expect(metric(page, 'tailrace_rejected_rows_total')).toBe(2);
  expect(metric(page, 'tailrace_cache_misses_total{collection="titles"}')).toBe(1);
  expect(await get('/v1/rejects?offset=1')).toMatchObject({
    headers: { 'x-total-count': '2' },
    body: await tailrace.json('rejects', '--offset', '1'),
  });
  expect((await get('/v1/rejects')).body).toHaveLength(2);

  await worker.stop();
  const lag = await tailrace.json('lag', '--only', 'ratings');
  expect((await get('/v1/lag?only=ratings')).body).toEqual(lag);
  const { text } = await get('/metrics');
  const { errorBound } = (await get('/v1/query/pagerank?graph=links')).body;
  expect(errorBound).toBeGreaterThan(0);
  expect(metric(text, 'tailrace_rank_error_bound{graph="links"}')).toBe(errorBound);
  expect(text).toContain(
    'tailrace_partition_state{processor="ratings",partition="0",state="stopped"} 1',
  );
});

test('`up` says when it cannot serve where it was told to', async () => {
  const tailrace = new Tailrace();
  const { port } = new URL((await started(tailrace, 'up', '--only', 'api')).url);
  expect(await tailrace.run('up', '--only', 'api,talks', '--port', port)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the port is taken'),
  });
  expect((await tailrace.run('up', '--until-idle', '--port', port)).code).toBe(2);
});

describe.runIf(hasPromtool)('promtool', () => {
  function promtool(args: string[], input?: string) {
    const { status, stdout, stderr } = spawnSync('promtool', args, { input, encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
  }

  test("accepts the demo's metrics, which hold every series that the alert rules use", async () => {
    const { get } = await started(new Tailrace(), 'demo');
    await get('/readyz');
    const { text } = await get('/metrics');
    promtool(['check', 'metrics'], text);
    for (const [name] of readFileSync(RULES, 'utf8').matchAll(/tailrace_\w+/g)) {
      expect(metric(text, `${name}{`), name).toBeDefined();
    }
  });

  test('accepts the alert rules, and sees them fire', () => {
    promtool(['check', 'rules', RULES]);
    promtool(['test', 'rules', 'test/services/api/lag-alerts.yml']);
  });
});
