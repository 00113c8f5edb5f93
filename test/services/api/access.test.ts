import { expect, test } from 'vitest';
import { httpSettings } from '../../../core/http-settings.ts';
import { served } from './served.ts';

const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
const rating = { user: 'u', title: 't', rating: 4 };

test('with tokens set, only the probes and the dashboard are open, and one token only reads', async () => {
  const { get, post, log } = await served({ http: { token: 'full', readToken: 'reader' } });
  const callers = [{}, bearer('ful'), bearer('reader'), bearer('full')];
  const statuses = async (call: (headers: {}) => ReturnType<typeof get>) =>
    (await Promise.all(callers.map(call))).map(({ status }) => status);

  for (const path of [
    '/v1/query/keywords',
    '/v1/lag',
    '/v1/rejects',
    '/metrics',
    '/openapi.json',
  ]) {
    expect(await statuses((as) => get(path, as)), path).toEqual([401, 401, 200, 200]);
  }
  expect(await statuses((as) => get('/v1/watch/title', as))).toEqual([401, 401, 400, 400]);
  expect(await statuses((as) => post('/v1/watch', [], as))).toEqual([401, 401, 400, 400]);
  expect(await statuses((as) => post('/v1/query/keywords', {}, as))).toEqual([401, 401, 200, 200]);
  expect(await statuses((as) => post('/v1/events/ratings', rating, as))).toEqual([
    401, 401, 403, 200,
  ]);
  for (const path of ['/healthz', '/readyz', '/'])
    expect((await get(path)).status).toBeLessThan(400);
  expect(log).toEqual([]);
});

test('with only a read-only token, nobody writes', async () => {
  const { post } = await served({ http: { readToken: 'reader' } });
  expect((await post('/v1/events/ratings', rating)).status).toBe(401);
  expect((await post('/v1/events/ratings', rating, bearer('reader'))).status).toBe(403);
});

test('an address beyond loopback is refused without a token', async () => {
  await expect(served({ http: { host: '0.0.0.0' } })).rejects.toThrow('set TAILRACE_TOKEN');
});

test('a foreign Origin or Host is refused', async () => {
  const { get, post, url } = await served();
  const status = async (headers: Record<string, string>) => (await get('/v1/lag', headers)).status;
  for (const origin of ['https://other.example', 'null', 'http://127.0.0.1:1', `${url}.example`]) {
    expect((await post('/v1/events/ratings', rating, { origin })).status, origin).toBe(403);
  }
  for (const host of ['other.example', 'localhost.example:80', '127.0.0.1.example']) {
    expect(await status({ host, origin: `http://${host}` }), host).toBe(403);
  }
  for (const host of ['localhost:8000', 'LOCALHOST', '[::1]:8000']) {
    expect(await status({ host }), host).toBe(200);
  }
  expect(await status({ origin: url })).toBe(200);
});

test('an allowed origin gets CORS, on preflights, failures and streams too', async () => {
  const origin = 'https://app.example';
  const { call, get, watch } = await served({ http: { allowedOrigins: [origin], token: 'full' } });
  const allowed = { 'access-control-allow-origin': origin, vary: 'Origin' };
  expect(await call('OPTIONS', '/v1/events/ratings', undefined, { origin })).toMatchObject({
    status: 204,
    headers: { ...allowed, 'access-control-allow-headers': 'Authorization, Content-Type' },
  });
  expect(await get('/v1/lag', { origin })).toMatchObject({ status: 401, headers: allowed });
  const { response } = await watch('/v1/watch/keywords', undefined, { origin, ...bearer('full') });
  expect(Object.fromEntries(response.headers)).toMatchObject(allowed);
  expect((await get('/healthz', { host: 'app.example' })).status).toBe(200);
  expect((await get('/healthz', { origin: 'http://app.example' })).status).toBe(403);
});

test('a taken port is an error only if it was asked for', async () => {
  const port = Number(new URL((await served()).url).port);
  await expect(served({ http: { port } })).rejects.toThrow('the port is taken');
  const second = await served({ http: { port, orAnyPort: true } });
  expect((await second.get('/healthz')).status).toBe(200);

  const none = () => undefined;
  expect(httpSettings({}, none)).toMatchObject({ host: '127.0.0.1', port: 7420, orAnyPort: true });
  expect(httpSettings({ httpPort: '7420' }, none).orAnyPort).toBe(false);
});

test('wrong settings are refused, without showing a token', () => {
  const read = (variables: Record<string, string>) => httpSettings({}, (name) => variables[name]);
  expect(() => read({ HTTP_PORT: '70000' })).toThrow('0 to 65535');
  expect(() => read({ ALLOWED_ORIGINS: '*' })).toThrow('in full');
  expect(() => read({ TOKEN: 'open sesame' })).toThrow(/^(?!.*sesame).*no spaces/);
  expect(
    read({ ALLOWED_ORIGINS: 'https://A.example/, http://b.example:80' }).allowedOrigins,
  ).toEqual(['https://a.example', 'http://b.example']);
});
