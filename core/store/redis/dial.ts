/**
 * Makes one connection. The driver's own reconnecting, queueing and resending are all off: they
 * turn an outage into a long silence, and run commands whose callers have given up.
 */
import { isIP } from 'node:net';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { Failure } from '../../errors.ts';
import { type Address, placeOf } from './address.ts';

export type Client = Redis | Cluster;

/** PEM text. */
export interface Tls {
  ca?: string;
  cert?: string;
  key?: string;
}

const CONNECT_TIMEOUT_MS = 5000;
/** Far longer than a commit of bounded size keeps Redis busy. */
const SILENCE_TIMEOUT_MS = 15_000;

export function createClient(address: Address, certificates: Tls = {}): Client {
  const { mode, hosts, username, password, db } = address;
  const tls = address.tls ? certificates : undefined;
  // Node sends no server name unless told, and a hosted Redis behind a proxy is chosen by it.
  const servername = mode === 'single' && !isIP(hosts[0]!.host) ? hosts[0]!.host : undefined;
  const node = {
    username,
    password,
    tls: tls && { ...tls, servername },
    protocol: 2,
    connectTimeout: CONNECT_TIMEOUT_MS,
    socketTimeout: SILENCE_TIMEOUT_MS,
    disconnectTimeout: 0,
    disableClientInfo: true,
    enableReadyCheck: false,
  } satisfies RedisOptions;
  const once = { lazyConnect: true, enableOfflineQueue: false, enableReadyCheck: false };

  if (mode === 'cluster') {
    return new Cluster(hosts, {
      ...once,
      redisOptions: node,
      clusterRetryStrategy: null,
      slotsRefreshTimeout: CONNECT_TIMEOUT_MS,
      // Certificates name hosts, so those must not be replaced by their addresses.
      dnsLookup: (host, found) => found(null, host),
    });
  }
  if (mode === 'single')
    return new Redis({ ...node, ...once, ...hosts[0], db, retryStrategy: null });
  return new Redis({
    ...node,
    ...once,
    db,
    retryStrategy: null,
    sentinels: hosts,
    name: address.primary,
    sentinelUsername: address.sentinelUsername,
    sentinelPassword: address.sentinelPassword,
    sentinelTLS: tls,
    enableTLSForSentinelMode: address.tls,
    sentinelRetryStrategy: () => null,
    sentinelCommandTimeout: CONNECT_TIMEOUT_MS,
    failoverDetector: true,
  });
}

/** Rejects with the first cause, where the driver would say only that the connection is closed. */
export async function connect(client: Client): Promise<void> {
  let cause: unknown;
  let causeAtNode: unknown;
  client.on('error', (error) => (cause ??= error));
  client.on('node error', (error) => (causeAtNode ??= error));
  try {
    await client.connect();
    // A database that does not exist is reported, and then the client goes on with database 0.
    if (cause) throw cause;
  } catch (error) {
    client.disconnect();
    const { lastNodeError } = (cause ?? {}) as { lastNodeError?: unknown };
    throw causeAtNode ?? lastNodeError ?? cause ?? error;
  }
}

/** Asks with HELLO, which every user may run. It came with Redis 6. */
export async function checkServer(client: Client, address: Address): Promise<void> {
  const hello = (await client.call('HELLO', '2').catch((error: Error) => {
    if (error.message.includes('unknown command')) return [];
    throw error;
  })) as string[];
  const version = hello.includes('version') ? hello[hello.indexOf('version') + 1]! : '5 or older';
  if (parseInt(version) < 7) {
    throw new Failure(`Redis at ${placeOf(address)} is version ${version}; use 7 or later`);
  }
  const mode = hello[hello.indexOf('mode') + 1];
  if (address.mode === 'single' && (mode === 'cluster' || mode === 'sentinel')) {
    throw new Failure(
      `Redis at ${placeOf(address)} is in ${mode} mode; use a redis+${mode}:// URL`,
    );
  }
}
