import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { EventStream } from '../../../services/api/event-stream.ts';
import { startProxy } from '../../stack/proxy.ts';
import { hasRedis } from '../../stack/redis.ts';
import { bothStores, useRedis } from '../../support/stores.ts';
import { until } from '../../support/until.ts';
import { metric, served } from './served.ts';

describe.each(bothStores())('with the $store store', ({ settings }) => {
  test('a watcher gets the result now and after each change, until the server stops', async () => {
    const { watch, rate, server } = await served(settings());
    const { response, events, ended } = await watch('/v1/watch/title?id=t');
    expect(response.headers.get('content-type')).toBe('text/event-stream');
    await until(() => events.length === 1);
    await rate('a', 't', 4);
    await until(() => events.length === 2);
    await rate('a', 'another', 1);
    await rate('b', 't', 2);
    await until(() => events.length === 3);
    expect(events).toMatchObject([null, { average: 4 }, { average: 3 }]);

    await server.close();
    expect(await ended).toBe('cleanly');
  });
});

test('one stream carries many watches, and a wrong one fails alone', async () => {
  const { watch, rate, post, get } = await served();
  const { events } = await watch('/v1/watch', [
    { name: 'title', parameters: { id: 't' } },
    { name: 'title' },
    { name: 'nothing' },
    { name: 'averages' },
  ]);
  await rate('a', 't', 4);
  const latest = (index: number) => events.findLast((event) => event.index === index);
  await vi.waitFor(
    () =>
      expect([0, 1, 2, 3].map(latest)).toMatchObject([
        { result: { average: 4 } },
        { error: expect.stringContaining('id:') },
        { error: expect.stringContaining('there is no query') },
        { result: [{ id: 't' }] },
      ]),
    10_000,
  );
  expect((await post('/v1/watch', [])).status).toBe(400);
  expect((await get('/v1/watch/title')).status).toBe(400);
});

test('watchers of one question share its evaluation', async () => {
  const { watch, client } = await served();
  const asks = vi.spyOn(client.query('keywords'), 'ask');
  onTestFinished(() => asks.mockRestore());
  const all = await Promise.all(Array.from({ length: 10 }, () => watch('/v1/watch/keywords')));
  await until(() => all.every(({ events }) => events.length === 1));
  expect(asks).toHaveBeenCalledOnce();
});

test('past the limit a watcher gets 429, until another leaves', async () => {
  const { watch, get } = await served({ http: { maxWatchers: 2 } });
  const first = await watch('/v1/watch', [{ name: 'keywords' }, { name: 'averages' }]);
  const refused = await get('/v1/watch/keywords');
  expect(refused).toMatchObject({ status: 429, headers: { 'retry-after': '1' } });
  first.leave();
  await until(async () => metric((await get('/metrics')).text, 'tailrace_http_watchers') === 0);
  expect((await watch('/v1/watch/keywords')).response.status).toBe(200);
});

test('a reader that lags gets only the latest event of each slot', async () => {
  const response = new PassThrough({ highWaterMark: 1 });
  const stream = new EventStream(response);
  for (let n = 0; n <= 1000; n++) stream.send(n % 2, String(n));
  const read = text(response);
  await until(() => !response.writableNeedDrain);
  stream.end();
  expect(await read).toBe('data: 0\n\ndata: 999\n\ndata: 1000\n\n');
});

test('a quiet stream is kept alive with comments', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const response = new PassThrough();
  const stream = new EventStream(response);
  vi.advanceTimersByTime(30_000);
  stream.end();
  expect(String(response.read())).toBe(':\n\n:\n\n');
});

describe.runIf(hasRedis())('on Redis', () => {
  const redis = useRedis();
  const titles = Array.from({ length: 20 }, (_, id) => ({ name: 'title', parameters: { id } }));

  test("all the watches of a processor's views share one subscription", async () => {
    const { watch } = await served({ redis: { url: redis().url } });
    const { events } = await watch('/v1/watch', titles);
    await until(() => events.length === titles.length);
    expect((await redis().cli('CLIENT', 'LIST', 'TYPE', 'pubsub')).match(/^id=/gm)).toHaveLength(1);
  });

  test('in an outage reads get 503 and probes say so, and watches wait it out', async () => {
    const proxy = await startProxy(redis().port);
    onTestFinished(() => proxy.stop());
    const { get, watch, rate } = await served({
      redis: { url: `redis://127.0.0.1:${proxy.port}` },
    });
    expect((await get('/readyz')).status).toBe(200);

    proxy.cut();
    const retry = { status: 503, headers: { 'retry-after': '1' } };
    expect(await get('/v1/query/keywords')).toMatchObject(retry);
    expect(await get('/readyz')).toMatchObject({
      ...retry,
      body: { error: 'cannot reach the store' },
    });
    expect((await get('/healthz')).status).toBe(200);
    expect(metric((await get('/metrics')).text, 'tailrace_reachable{part="store"}')).toBe(0);
    const { events } = await watch('/v1/watch/title?id=t');

    proxy.restore();
    await rate('a', 't', 4);
    await until(() => events.at(-1)?.average === 4);
  });
});
