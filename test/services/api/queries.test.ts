import { expect, test, vi } from 'vitest';
import { served } from './served.ts';

async function withTitles() {
  const api = await served();
  await api.post('/v1/events/titles', [
    { id: '1', name: 'One', keywords: ['a', 'b'] },
    { id: '2', name: 'Two', keywords: ['a', 'x,y'] },
    { id: '__proto__ &/é', name: 'Odd' },
  ]);
  await Promise.all([api.rate('u', '1', 5), api.rate('u', '2', 3)]);
  return api;
}

test('a URL gives values, lists and switches as a command line does', async () => {
  const { get } = await withTitles();
  const ask = async (question: string) => (await get(`/v1/query/${question}`)).body;
  expect(await ask(`title?id=${encodeURIComponent('__proto__ &/é')}`)).toMatchObject({
    name: 'Odd',
  });
  expect(await ask('rollup?keyword=A')).toMatchObject({ average: 4 });
  expect(await ask('rollup?keyword=a&keyword=b')).toMatchObject({ average: 5 });
  expect(await ask('rollup?keyword=x,y')).toMatchObject({ average: 3 });
  expect(await ask('top-titles?minCount=1&limit=1&offset=1')).toMatchObject([{ id: '2' }]);
  const { results } = await ask('neighbours?collection=titles&batch=a,b&sameSignature');
  expect(results).toMatchObject([{ items: [{ id: '1', similarity: 1 }] }]);
});

test('a body gives the parameters as JSON, or a batch as an array, and never names a file', async () => {
  const { post } = await withTitles();
  expect((await post('/v1/query/title', { id: 1 })).body).toMatchObject({ name: 'One' });
  expect((await post('/v1/query/averages?limit=1', '')).body).toHaveLength(1);

  const batch = [['a', 'b'], 'b,a', 'package.json'];
  const { body } = await post('/v1/query/neighbours?collection=titles&limit=1', batch);
  expect(body.results).toMatchObject([{ items: [{ id: '1' }] }, { items: [{ id: '1' }] }, {}]);
  const named = await post('/v1/query/neighbours', { collection: 'titles', batch: 'package.json' });
  expect(named.body.results).toMatchObject([{ keywords: ['package.json'], items: [] }]);
});

test('a wrong question gets 400, and an unknown name or id 404', async () => {
  const { get, post } = await served();
  for (const [path, status, cause] of [
    ['/v1/query/title', 400, 'id:'],
    ['/v1/query/title?id=1&id=2', 400, 'id:'],
    ['/v1/query/averages?limit=-1', 400, 'limit: expected a whole number'],
    ['/v1/query/averages?colour=red', 400, 'colour'],
    ['/v1/lag?only=nothing', 400, 'there is no service or processor'],
    ['/v1/query/title?id=9', 404, 'there is no title "9"'],
    ['/v1/query/constructor', 404, 'there is no query'],
    ['/v2', 404, 'no such route'],
  ] as const) {
    const error = expect.stringContaining(cause);
    expect(await get(path), path).toMatchObject({ status, body: { error } });
  }
  expect((await post('/v1/query/title', ['1'])).status).toBe(400);
  expect((await post('/v1/query/title', '{')).status).toBe(400);
});

test("a bug's message goes to the log, once, and not to the caller", async () => {
  const { get, client, log } = await served({ http: { token: 'sesame' } });
  vi.spyOn(client, 'ask').mockRejectedValue(new TypeError('inner detail'));
  for (const _ of [1, 2]) {
    const { status, text } = await get('/v1/query/keywords', { authorization: 'Bearer sesame' });
    expect([status, text.includes('inner detail')]).toEqual([500, false]);
  }
  expect(log.map((line) => JSON.parse(line))).toMatchObject([
    { level: 'error', route: '/v1/query/:name', msg: 'inner detail' },
  ]);
  expect(log.join()).not.toContain('sesame');
});
