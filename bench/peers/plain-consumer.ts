/**
 * BROKERS TOPIC REDIS COUNT: the consumer that people write by hand. It pipelines one Lua call for
 * each rating, and keeps titles' averages, but no rankings and no keyword rollups.
 */
import { Redis } from 'ioredis';
import { Kafka, logLevel } from 'kafkajs';
import { ratingType } from './rating-type.ts';

const RATE = `
local user, rating, time = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
local held = redis.call('HGET', KEYS[1], user)
local old, added = 0, 1
if held then
  local value, at = string.match(held, '(.*):(.*)')
  if tonumber(at) > time then return end
  old, added = tonumber(value), 0
end
redis.call('HSET', KEYS[1], user, ARGV[2] .. ':' .. ARGV[3])
local count = redis.call('HINCRBY', KEYS[2], 'count', added)
local sum = redis.call('HINCRBY', KEYS[2], 'sum', rating - old)
redis.call('HSET', KEYS[2], 'average', sum / (count * 1000))`;

interface Rating {
  user: string;
  title: string;
  rating: number;
  timestamp: number;
}

const [brokers, topic, url, count] = process.argv.slice(2) as [string, string, string, string];
const redis = new Redis(url);
const script = (await redis.script('LOAD', RATE)) as string;
const kafka = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
const consumer = kafka.consumer({
  groupId: topic,
  maxWaitTimeInMs: 100,
  maxBytesPerPartition: 1 << 17,
});
await consumer.subscribe({ topic, fromBeginning: true });

let left = Number(count);
await consumer.run({
  partitionsConsumedConcurrently: 4,
  async eachBatch({ batch }) {
    const pipeline = redis.pipeline();
    for (const { value } of batch.messages) {
      const { user, title, rating, timestamp } = ratingType.fromBuffer(value!) as Rating;
      const keys = [`plain:ratings:${title}`, `plain:title:${title}`];
      pipeline.evalsha(script, 2, ...keys, user, rating * 1000, timestamp);
    }
    for (const [error] of (await pipeline.exec()) ?? []) if (error) throw error;
    left -= batch.messages.length;
    if (left === 0) process.exit(0);
  },
});
