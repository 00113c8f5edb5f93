import { describe, expect, test, vi } from 'vitest';
import { bothStores } from '../../support/stores.ts';
import { until } from '../../support/until.ts';
import { served } from './served.ts';

const RATINGS = '/v1/events/ratings';
const rating = (user: string, value: unknown = 4) => ({ user, title: 't', rating: value });
const lines = (...events: object[]) => events.map((event) => JSON.stringify(event)).join('\r\n\n');

describe.each(bothStores())('with the $store store', ({ settings }) => {
  test('an event, an array and JSON Lines are each in the next read', async () => {
    const { post, get, log } = await served(settings());
    const bodies = [rating('a'), [rating('b'), rating('c')], lines(rating('d'), rating('e'))];
    const seen = [];
    for (const body of bodies) {
      const { published } = (await post(`${RATINGS}?wait=true`, body)).body;
      seen.push([published, (await get('/v1/query/title?id=t')).body.count]);
    }
    expect(seen.join(' ')).toBe('1,1 2,3 2,5');
    expect(log).toEqual([]);
  });
});

test.each(['application/json', 'application/x-ndjson', 'application/x-www-form-urlencoded'])(
  'a body is read as JSON when it is called %s',
  async (type) => {
    const { post } = await served();
    const reply = await post(RATINGS, `\uFEFF${lines(rating('a'))}`, { 'content-type': type });
    expect(reply.body).toEqual({ published: 1 });
  },
);

test('a body is read in the charset that it names', async () => {
  const { post, get } = await served();
  const body = Buffer.from('{"id": "t", "name": "L\x92\xe9t\xe9"}', 'latin1');
  await post('/v1/events/titles', body, { 'content-type': 'application/json; charset=cp1252' });
  expect((await get('/v1/query/title?id=t')).body.name).toBe('L’été');
});

test('one bad event is named, and none of its request is published', async () => {
  const { post, connection } = await served();
  expect(await post(RATINGS, [rating('a'), rating('b', 'n/a')])).toMatchObject({
    status: 400,
    body: { index: 1, reason: 'rating "n/a" is not a number', error: expect.any(String) },
  });
  expect((await post(RATINGS, `${lines(rating('a'), rating('b'))}\n{"user`)).body.index).toBe(2);
  expect(await (await connection.topics()).existing([{ name: 'ratings' }])).toEqual([]);
});

test('a request that cannot be read is refused with its cause', async () => {
  const { post, log } = await served({ http: { maxBodyBytes: 50_000 } });
  const deep = `{"user":${'['.repeat(20_000)}${']'.repeat(20_000)}}`;
  for (const [path, body, status, cause] of [
    [RATINGS, '', 400, 'the body is empty'],
    [RATINGS, '[{"user":', 400, 'not JSON'],
    [RATINGS, Buffer.from([0x22, 0xff, 0x22]), 400, 'not UTF-8'],
    [RATINGS, deep, 400, 'nests more than 64 deep'],
    [RATINGS, '{"__proto__":{}}', 400, 'no field "__proto__"'],
    [RATINGS, 'null', 400, 'must be a JSON object'],
    [RATINGS, ' '.repeat(50_001), 413, 'larger than 50000 bytes'],
    [`${RATINGS}?wait=soon`, rating('a'), 400, 'wait:'],
    [`${RATINGS}?wiat=true`, rating('a'), 400, 'wiat'],
    ['/v1/events/rejects', {}, 404, 'there is no kind "rejects"'],
    ['/v1/events/%zz', {}, 400, 'not a valid url'],
  ] as const) {
    const error = expect.stringContaining(cause);
    expect(await post(path, body), cause).toMatchObject({ status, body: { error } });
  }
  expect((await post(RATINGS, rating('[\\"'.repeat(100)))).status).toBe(200);
  expect(log).toEqual([]);
});

/** A server whose real log takes no batch until it is released. */
async function heldBack() {
  const api = await served();
  const { log } = await api.connection.topics();
  const append = log.append.bind(log);
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const appends = vi.spyOn(log, 'append').mockImplementation(async (...batch) => {
    await released;
    return append(...batch);
  });
  return { ...api, appends, release, sends: vi.spyOn(api.client, 'send') };
}

test('posts are answered only once the log has them, and those that wait share a batch', async () => {
  const { post, get, appends, sends, release } = await heldBack();
  let answered = 0;
  const posts = Array.from({ length: 40 }, (_, i) =>
    post(RATINGS, rating(`u${i}`)).finally(() => answered++),
  );
  await until(() => sends.mock.calls.length === 40);
  await get('/healthz');
  expect(answered).toBe(0);

  release();
  await Promise.all(posts);
  const batches = appends.mock.calls.filter(([{ topic }]) => topic.endsWith('.ratings'));
  expect(batches.length).toBeLessThanOrEqual(2);
  expect((await get('/v1/query/title?id=t')).body.count).toBe(40);
});

test('a full queue answers 429 at once, and takes posts again when it has drained', async () => {
  const { post, client, release } = await heldBack();
  const talks = Array.from({ length: 65 }, () => ({ id: 'a', details: 'x'.repeat(2 ** 20) }));
  const filling = client.send(client.catalog.kind('talks'), talks);
  expect(await post(RATINGS, rating('a'))).toMatchObject({
    status: 429,
    headers: { 'retry-after': '1' },
  });
  release();
  await filling;
  expect((await post(RATINGS, rating('a'))).status).toBe(200);
});

test('a post gets 503 when the log has gone silent, and later ones do not queue', async () => {
  const { post, get, sends, release } = await heldBack();
  const retry = { status: 503, headers: { 'retry-after': '1' } };
  expect(await post(RATINGS, rating('late'))).toMatchObject(retry);
  expect(await post(RATINGS, rating('refused'))).toMatchObject(retry);
  expect(sends).toHaveBeenCalledOnce();

  release();
  await until(async () => (await post(RATINGS, rating('after'))).status === 200);
  expect((await get('/v1/query/title?id=t')).body.count).toBe(2);
});

test('a post that is under way when the server stops is still answered', async () => {
  const { post, server, appends, release } = await heldBack();
  const posted = post(RATINGS, rating('a'));
  await until(() => appends.mock.calls.length > 0);
  const closed = server.close();
  release();
  expect((await posted).status).toBe(200);
  await closed;
});
