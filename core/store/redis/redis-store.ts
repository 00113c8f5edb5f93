/** The store in Redis 7 or later: one server, a primary found through Sentinel, or a cluster. */
import { Failure } from '../../errors.ts';
import type { Store } from '../store.ts';
import { parseAddress } from './address.ts';
import type { Tls } from './dial.ts';
import { RedisConnection } from './redis-connection.ts';
import { RedisKeyspace } from './redis-keyspace.ts';

/** The certificates in `tls` are used with a `rediss` URL. */
export async function openRedisStore(
  url: string,
  namespace: string,
  options: { tls?: Tls } = {},
): Promise<Store> {
  const connection = new RedisConnection(parseAddress(url), options.tls);
  await connection.primaries();

  const keyspaces = new Map<string, RedisKeyspace>();
  return {
    keyspace(name) {
      if (!keyspaces.has(name)) keyspaces.set(name, new RedisKeyspace(connection, namespace, name));
      return keyspaces.get(name)!;
    },
    async now() {
      const [seconds, micros] = ((await connection.send(['TIME', []])) as Buffer[]).map(String);
      return Number(seconds) * 1000 + Math.floor(Number(micros) / 1000);
    },
    checkSafety: () => checkEviction(connection),
    async close() {
      for (const keyspace of keyspaces.values()) keyspace.stopWatching();
      await connection.close();
    },
  };
}

/**
 * Asks with INFO, since hosted services block CONFIG. The volatile policies are safe: they evict
 * only keys that expire, and ours never do.
 */
async function checkEviction(connection: RedisConnection): Promise<void> {
  for (const node of await connection.primaries()) {
    const info = await connection.use(() => node.info('memory'));
    const policy = /^maxmemory_policy:(allkeys\S*)/m.exec(info)?.[1];
    if (policy) {
      throw new Failure(
        `Redis at ${connection.place} has maxmemory-policy ${policy}, which could drop parts of a view; ` +
          'set it to noeviction',
      );
    }
  }
}
