/**
 * One GET, with its redirects and time limits. No error that it throws holds any part of a query.
 *
 * This uses `node:http` because `fetch` undoes a Content-Encoding, and ranges count the bytes as sent.
 */
import { get as httpGet, STATUS_CODES } from 'node:http';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { get as httpsGet } from 'node:https';
import { Failure } from '../../../core/errors.ts';

const MAX_REDIRECTS = 10;
/** How long a server may be silent while it is waited for, in milliseconds. */
const PATIENCE = 60_000;

/** An answer that asking again would not change. */
export class Refused extends Failure {}

export async function request(
  first: URL,
  headers: OutgoingHttpHeaders,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get(url, headers, signal);
    const { statusCode = 0, headers: answer } = response;
    if (statusCode < 300 || statusCode >= 400 || answer.location === undefined) return response;
    response.destroy();
    const next = URL.canParse(answer.location, url.href) && new URL(answer.location, url);
    if (!next || !isHttp(next) || (url.protocol === 'https:' && next.protocol === 'http:')) {
      throw new Refused('the server redirects to an address that is invalid or less secure');
    }
    url = next;
  }
  throw new Refused(`the server redirects more than ${MAX_REDIRECTS} times`);
}

function get(
  url: URL,
  headers: OutgoingHttpHeaders,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const options = { headers: { 'user-agent': 'tailrace', ...headers }, signal, agent: false };
    const outgoing = (url.protocol === 'https:' ? httpsGet : httpGet)(url, options, resolve);
    const timer = giveUpLater(outgoing);
    outgoing.on('error', reject);
    for (const event of ['response', 'close']) outgoing.on(event, () => clearTimeout(timer));
  });
}

/** The clock runs only while the server is awaited, so a slow log is no timeout. */
export async function* bodyOf(response: IncomingMessage): AsyncGenerator<Buffer> {
  let timer = giveUpLater(response);
  try {
    for await (const chunk of response) {
      clearTimeout(timer);
      yield chunk as Buffer;
      timer = giveUpLater(response);
    }
  } catch (error) {
    // A broken stream's iterator leaves behind what had arrived and was not yet read.
    const rest = response.read() as Buffer | null;
    if (rest) yield rest;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

function giveUpLater(stream: { destroy(error: Error): unknown }): NodeJS.Timeout {
  const silence = `the server was silent for ${PATIENCE / 1000} seconds`;
  return setTimeout(() => stream.destroy(new Error(silence)), PATIENCE);
}

/** Neither the body nor the server's own phrase is shown, since either may repeat the URL. */
export function refusalOf(response: IncomingMessage): Failure {
  response.destroy();
  const { statusCode = 0 } = response;
  const answer = `the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim();
  if (statusCode >= 500 || statusCode === 429) return new Failure(`${answer}; try again later`);
  const isDenied = statusCode === 401 || statusCode === 403;
  return new Refused(`${answer}; check the URL${isDenied ? ', and that it has not expired' : ''}`);
}

export function isHttp({ protocol }: URL): boolean {
  return protocol === 'http:' || protocol === 'https:';
}
