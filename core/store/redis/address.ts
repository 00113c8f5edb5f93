/** Redis URLs. One may hold a password, so no message here repeats any part of it. */
import { UsageError } from '../../errors.ts';

export interface Address {
  mode: 'single' | 'sentinel' | 'cluster';
  tls: boolean;
  hosts: { host: string; port: number }[];
  username?: string;
  password?: string;
  db: number;
  /** The name under which the sentinels know the primary. */
  primary?: string;
  sentinelUsername?: string;
  sentinelPassword?: string;
}

const FORM =
  /^(?:redis(?<tls>s)?(?:\+(?<mode>sentinel|cluster))?:\/\/)?(?:(?<username>[^:/]*)(?::(?!\/\/)(?<password>.*))?@)?(?<hosts>[^/?@]+)(?:\/(?<path>[^?@]*))?(?:\?(?<query>[^@]*))?$/;
const HOST = /^(?:\[(?<v6>[\da-f:.]+)\]|(?<name>[\w.-]+))(?::(?<port>\d{1,5}))?$/i;

export function parseAddress(url: string): Address {
  const parts = FORM.exec(url.trim())?.groups ?? refuse('has a form that is not known');
  const mode = (parts.mode ?? 'single') as Address['mode'];

  const hosts = parts.hosts!.split(',').map((text) => {
    const { v6, name, port } = HOST.exec(text)?.groups ?? refuse('has a bad host or port');
    const number = Number(port ?? (mode === 'sentinel' ? 26379 : 6379));
    if (number < 1 || number > 65535) refuse('has a port out of range');
    return { host: (v6 ?? name)!, port: number };
  });
  if (mode === 'single' && hosts.length > 1) refuse('has several hosts');

  const path = parts.path ? parts.path.split('/') : [];
  const primary = mode === 'sentinel' ? path.shift() || refuse('names no primary') : undefined;
  const db = path.join('/') || '0';
  if (!/^\d+$/.test(db)) refuse('has a database that is not a number');
  if (mode === 'cluster' && db !== '0') refuse('has a database, and a cluster has only one');

  const { sentinelUsername, sentinelPassword, ...unknown } = Object.fromEntries(
    new URLSearchParams(parts.query),
  );
  if (Object.keys(unknown).length > 0) {
    refuse('has a parameter other than sentinelUsername and sentinelPassword');
  }

  return {
    mode,
    tls: parts.tls !== undefined,
    hosts,
    username: decode(parts.username),
    password: decode(parts.password),
    db: Number(db),
    primary: decode(primary),
    sentinelUsername,
    sentinelPassword,
  };
}

/** The hosts alone, which are safe to show. */
export function placeOf({ hosts }: Address): string {
  return hosts.map(({ host, port }) => `${host.includes(':') ? `[${host}]` : host}:${port}`).join();
}

function decode(text: string | undefined): string | undefined {
  try {
    return text ? decodeURIComponent(text) : undefined;
  } catch {
    return refuse('has a % that is not written as %25');
  }
}

function refuse(fault: string): never {
  throw new UsageError(
    `the Redis URL ${fault}; write redis://[USER:PASSWORD@]HOST:PORT[/DB], ` +
      'redis+sentinel://HOST:PORT,…/NAME or redis+cluster://HOST:PORT,…, with rediss for TLS',
  );
}
