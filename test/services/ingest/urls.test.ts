import { once } from 'node:events';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ingestPath } from './fixtures.ts';

const ROWS = 30_000;
const rows = Array.from({ length: ROWS }, (_, i) => `${i},${i * 7919},4\n`);
const table = Buffer.from(`user,title,rating\n${rows.join('')}bad\n`);

/** Ingests a signed URL from this server, and checks that nothing said or kept has its secrets. */
async function ingestFrom(listener: RequestListener, signal?: AbortSignal) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const result = await ingestPath(`http://me:SECRET@${host}/data?sig=SECRET#SECRET`, { signal });
  expect(JSON.stringify([result.report, result.rejects, result.warnings])).not.toContain('SECRET');
  expect(result.file.path).toBe(`http://${host}/data`);
  return result;
}

/** Promises the bytes from `from` to the end, and hangs up after `count` of them. */
function send(response: ServerResponse, body: Buffer, from: number, count: number): void {
  response.setHeader('content-length', body.length - from);
  if (from > 0) {
    response.statusCode = 206;
    response.setHeader('content-range', `bytes ${from}-${body.length - 1}/${body.length}`);
  }
  response.write(body.subarray(from, from + count), () => response.socket?.end());
}

const startOf = (range = ''): number => Number(/\d+/.exec(range) ?? 0);

describe('a URL', () => {
  it('is followed through redirects, and dates its undated events', async () => {
    const asked: unknown[] = [];
    const { events, file } = await ingestFrom(({ url }, response) => {
      asked.push(url);
      if (asked.length === 1) response.writeHead(302, { location: '/far?key=SECRET' }).end();
      else response.writeHead(200, { 'last-modified': new Date(1e12).toUTCString() }).end(table);
    });
    expect(asked).toEqual(['/data?sig=SECRET', '/far?key=SECRET']);
    expect(file).toMatchObject({ status: 'read', published: ROWS, rejected: 1 });
    expect(events[0]!.timestamp).toBe(1e12);
  });

  it('resumes where each connection drops, within gzip data too', async () => {
    const body = gzipSync(table);
    const { events, file } = await ingestFrom(({ headers }, response) => {
      response.setHeader('etag', '"1"').setHeader('content-encoding', 'gzip');
      send(response, body, headers['if-range'] === '"1"' ? startOf(headers.range) : 0, 20_001);
    });
    expect(file.status).toBe('read');
    expect(events.map(({ user }) => Number(user))).toEqual(rows.map((_, i) => i));
  });

  it.each<[string, (attempt: number) => string | undefined, boolean, string]>([
    ['names no version', () => undefined, true, 'cannot resume'],
    ['ignores ranges', () => '"1"', false, 'cannot resume'],
    ['has a new version', (attempt) => `"${attempt}"`, true, 'has changed'],
  ])('is cut short if the server %s', async (_, etagOf, ranges, cause) => {
    let attempt = 0;
    const { events, file } = await ingestFrom(({ headers }, response) => {
      const etag = etagOf(attempt++);
      if (etag) response.setHeader('etag', etag);
      send(response, table, ranges ? startOf(headers.range) : 0, 1000);
    });
    expect(file.status).toBe('failed');
    expect(file.reason).toMatch(new RegExp(`cut short after 1000 bytes: .*${cause}`));
    expect(events).toHaveLength(table.toString('utf8', 0, 1000).split('\n').length - 2);
  });

  it.each<[string, RequestListener]>([
    ['403 Forbidden', ({ url }, response) => response.writeHead(403, url).end(url)],
    ['more than 10', ({ url }, response) => response.writeHead(307, { location: url }).end()],
    ['invalid', (_, response) => response.writeHead(302, { location: 'x:y?SECRET' }).end()],
    ['cannot fetch it', ({ socket }) => socket.destroy()],
  ])('that cannot be had says why: %s', async (reason, listener) => {
    const { file } = await ingestFrom(listener);
    expect(file).toMatchObject({ status: 'failed', reason: expect.stringContaining(reason) });
  });

  it('is let go on an interrupt', async () => {
    const interrupt = new AbortController();
    const { file } = await ingestFrom((_, response) => {
      response.write(table, () => interrupt.abort());
    }, interrupt.signal);
    expect(file.reason).toBeNull();
  });

  it.each([
    ['s3://bucket/key?SECRET', /^cannot read s3:\/\/bucket\/key: only http/],
    ['http://127.0.0.1:port/?SECRET', /^a URL is not valid; check its host and port$/],
  ])('such as %s is refused at once', async (url, message) => {
    await expect(ingestPath(url)).rejects.toThrow(message);
  });
});
