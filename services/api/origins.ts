/**
 * Keeps other sites' pages out. Any page can make a browser send a request to loopback, which its
 * `Origin` gives away; or point its own name at loopback, which the `Host` gives away.
 */
import { BlockList, isIPv6 } from 'node:net';
import type { onRequestHookHandler } from 'fastify';
import type { HttpSettings } from '../../core/http-settings.ts';
import { Refusal } from './failures.ts';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

const EXPOSED = 'Retry-After, X-Total-Count, Content-Disposition, Tailrace-Warning';
const PREFLIGHT = {
  'access-control-allow-methods': 'GET, POST',
  'access-control-allow-headers': 'Authorization, Content-Type',
  'access-control-max-age': 600,
};

export function isLoopback(host: string): boolean {
  return host === 'localhost' || loopback.check(host, isIPv6(host) ? 'ipv6' : 'ipv4');
}

export function checkOrigin({ host, allowedOrigins }: HttpSettings): onRequestHookHandler {
  // On any other address the server's names are unknown, and the token does this job.
  const checksHost = isLoopback(host);
  const proxies = allowedOrigins.map((origin) => new URL(origin).hostname);
  let lastAccepted: string | undefined;

  function accepts(header: string): boolean {
    if (header === lastAccepted) return true;
    const name = header.toLowerCase().replace(/:\d+$/, '');
    if (!isLoopback(name.replace(/^\[(.*)\]$/, '$1')) && !proxies.includes(name)) return false;
    lastAccepted = header;
    return true;
  }

  return ({ headers: { origin, host: asked = '' }, method }, reply, done) => {
    if (checksHost && !accepts(asked)) {
      return done(foreign('Host', 'use localhost, or add its origin to http.allowedOrigins'));
    }
    if (allowedOrigins.length > 0) reply.header('vary', 'Origin');
    if (origin === undefined || origin === `http://${asked}` || origin === `https://${asked}`) {
      return done();
    }
    if (!allowedOrigins.includes(origin)) {
      return done(foreign('Origin', 'add it to http.allowedOrigins to let it in'));
    }
    reply.header('access-control-allow-origin', origin);
    reply.header('access-control-expose-headers', EXPOSED);
    if (method === 'OPTIONS') void reply.code(204).headers(PREFLIGHT).send();
    else done();
  };
}

function foreign(header: string, remedy: string): Refusal {
  return new Refusal(403, `the request's ${header} is not this server's; ${remedy}`);
}
