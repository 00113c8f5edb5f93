/** The least that can serve a title: one route, one HGETALL. Arguments: Redis's URL, a key prefix. */
import { fastify } from 'fastify';
import { Redis } from 'ioredis';

const [url, prefix] = process.argv.slice(2) as [string, string];
const redis = new Redis(url);
const app = fastify();
app.get<{ Querystring: { id: string } }>('/v1/query/title', ({ query }) =>
  redis.hgetall(prefix + query.id),
);
console.error(`serving ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
