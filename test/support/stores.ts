import { afterAll, beforeAll } from 'vitest';
import { hasRedis, startRedis, type RedisServer } from '../stack/redis.ts';

/** A Redis for the tests of the enclosing suite. */
export function useRedis() {
  let server: RedisServer;
  beforeAll(async () => {
    if (hasRedis()) server = await startRedis();
  });
  afterAll(() => server?.stop());
  return () => server;
}

/** For `describe.each`: the settings that choose each store. */
export function bothStores() {
  const redis = useRedis();
  return [
    { store: 'embedded', settings: () => ({}) },
    ...(hasRedis() ? [{ store: 'Redis', settings: () => ({ redis: { url: redis().url } }) }] : []),
  ];
}
