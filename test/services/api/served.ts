import { randomUUID } from 'node:crypto';
import { request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { Connection } from '../../../core/connection.ts';
import type { HttpSettings } from '../../../core/http-settings.ts';
import { loadSettings, type Settings } from '../../../core/settings.ts';
import { Catalog } from '../../../library/catalog.ts';
import { Client } from '../../../library/client.ts';
import { serve } from '../../../services/api/index.ts';
import type { Tailrace } from '../../support/command.ts';
import { scratchFolder } from '../../support/folders.ts';
import { until } from '../../support/until.ts';

type Headers = Record<string, string>;
type Options = Partial<Omit<Settings, 'http'>> & { http?: Partial<HttpSettings> };

/** The real server in this process, on a free loopback port and a pipeline of its own. */
export async function served({ http, ...more }: Options = {}) {
  const name = `test-${randomUUID()}`;
  const given = { data: scratchFolder(), namespace: name, topicPrefix: name, httpPort: '0' };
  const usual = await loadSettings(given, {});
  const settings = { ...usual, partitions: 2, ...more, http: { ...usual.http, ...http } };
  const connection = new Connection(settings);
  const client = await Client.open(connection, await Catalog.load(settings));
  onTestFinished(() => client.close().finally(() => connection.close()));

  const log: string[] = [];
  const server = await serve(client, { write: (line) => void log.push(line) });
  onTestFinished(() => server.close());
  return { ...callerOf(server.url), server, client, connection, log };
}

/** The server of a built command. */
export async function started(tailrace: Tailrace, ...args: string[]) {
  const { output, stop } = tailrace.start(...args);
  const url = await until(() => /serving (\S+)\n/.exec(output.stderr)?.[1] ?? '');
  return { ...callerOf(url), stop };
}

function callerOf(url: string) {
  /** Not `fetch`, which lets no caller choose its Host. */
  async function call(method: string, path: string, body: unknown, headers: Headers = {}) {
    const sent = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(url + path, { method, headers }, resolve)
        .on('error', reject)
        .end(sent);
    });
    const reply = {
      status: response.statusCode,
      headers: response.headers,
      text: await text(response),
    };
    const isJson = reply.headers['content-type']?.startsWith('application/json');
    return { ...reply, body: isJson ? JSON.parse(reply.text) : undefined };
  }

  /** `events` fills as they come. */
  async function watch(path: string, list?: unknown, headers?: Headers) {
    const leaving = new AbortController();
    const sent = list ? { method: 'POST', body: JSON.stringify(list) } : {};
    const response = await fetch(url + path, { ...sent, headers, signal: leaving.signal });
    const events: Record<string, unknown>[] = [];
    async function read() {
      let rest = '';
      for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) {
        const lines = (rest + chunk).split('\n');
        rest = lines.pop()!;
        const data = lines.filter((line) => line.startsWith('data: '));
        events.push(...data.map((line) => JSON.parse(line.slice('data: '.length))));
      }
    }
    const ended = read().then(
      () => 'cleanly',
      () => 'abruptly',
    );
    return { response, events, ended, leave: () => leaving.abort() };
  }

  return {
    url,
    call,
    watch,
    get: (path: string, headers?: Headers) => call('GET', path, undefined, headers),
    post: (path: string, body: unknown, headers?: Headers) => call('POST', path, body, headers),
    rate: (user: string, title: string, rating: number) =>
      call('POST', '/v1/events/ratings?wait=true', { user, title, rating }),
  };
}

/** The sum of the series whose name and labels start like this, or undefined if there is none. */
export function metric(page: string, start: string) {
  const lines = page.split('\n').filter((line) => line.startsWith(start));
  const values = lines.map((line) => Number(line.split(' ').at(-1)));
  return values.length > 0 ? values.reduce((a, b) => a + b) : undefined;
}
