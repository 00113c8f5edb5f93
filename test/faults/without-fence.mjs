// A preload for the built command. Its commits to Redis check neither their token nor their number.
import { RedisKeyspace } from '../../dist/core/store/redis/redis-keyspace.js';

const { commit } = Object.getOwnPropertyDescriptors(RedisKeyspace.prototype);

RedisKeyspace.prototype.commit = function (writes, guard, ...rest) {
  const kept = Object.entries(guard.expect).filter(([field]) => !/^(token|seq):/.test(field));
  return commit.value.call(this, writes, { ...guard, expect: Object.fromEntries(kept) }, ...rest);
};
