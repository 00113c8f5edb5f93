// Views are plain Redis keys, so reading them takes nothing from Tailrace.
import { Redis } from 'ioredis';

const redis = new Redis(process.env.TAILRACE_REDIS ?? 'redis://127.0.0.1:6379');
const views = `${process.env.TAILRACE_NAMESPACE ?? 'tailrace'}:{ratings}`;

for (const id of await redis.zrevrange(`${views}:titles-by-average`, 0, 9)) {
  const { name, average } = await redis.hgetall(`${views}:title:${id}`);
  console.log(`${name ?? id}: ${average}`);
}
console.log(`drama: ${await redis.hget(`${views}:keyword:drama`, 'average')}`);
redis.disconnect();
