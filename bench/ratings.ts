/** Ratings from a CSV file into Kafka, and from there into Redis, beside the usual way to do each. */
import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import type { Average } from '../services/aggregate/ratings/title-queries.ts';
import { rates, redisBytes, whole, type Bench, type Benchmark } from './benchmark.ts';
import { writeRatings, writeTitles } from './generated-ratings.ts';
import { nodePeer, tailrace } from './programs.ts';

const MAX_BYTES_PER_RATING = 40;

export const ratings: Benchmark = async (bench) => {
  const rows = bench.short ? 500_000 : 5_000_000;
  const [file, titles] = [join(bench.folder, 'ratings.csv'), join(bench.folder, 'titles.csv')];
  await Promise.all([writeRatings(file, rows), writeTitles(titles)]);
  const brokers = bench.brokers.join();

  // A broker's first load is slow for whoever sends it, while its code is compiled.
  await tailrace(bench, 'warm-up', 'ingest', file);
  const theirSend = await nodePeer('kafkajs-send', brokers, 'plain.ratings', file);
  const ourSend = await tailrace(bench, 'bench', 'ingest', file);
  await tailrace(bench, 'bench', 'ingest', titles);

  const before = await redisBytes(bench.redis);
  const ourDrain = await tailrace(bench, 'bench', 'up', '--only', 'ratings', '--until-idle');
  const bytes = (await redisBytes(bench.redis)) - before;
  const theirDrain = await nodePeer(
    'plain-consumer',
    brokers,
    'plain.ratings',
    bench.redis.url,
    String(rows),
  );
  const theirBytes = (await redisBytes(bench.redis)) - before - bytes;
  const held = await compareAnswers(bench);

  return [
    rates(
      `publish ${whole(rows)} ratings, a second`,
      rows / ourSend.seconds,
      rows / theirSend.seconds,
      5,
    ),
    rates(
      'drain them into Redis, a second',
      rows / ourDrain.seconds,
      rows / theirDrain.seconds,
      10,
    ),
    {
      measure: `Redis bytes for each of ${whole(held)} ratings held`,
      tailrace: (bytes / held).toFixed(1),
      peer: (theirBytes / held).toFixed(1),
      target: `${MAX_BYTES_PER_RATING} or less`,
      met: bytes / held <= MAX_BYTES_PER_RATING,
    },
  ];
};

/** Returns how many ratings count. */
async function compareAnswers(bench: Bench): Promise<number> {
  const { stdout } = await tailrace(bench, 'bench', 'query', 'averages', '--limit', '0', '--json');
  const ours = JSON.parse(stdout) as Average[];
  const redis = new Redis(bench.redis.url);
  const theirs = await Promise.all(
    ours.map(({ id }) => redis.hmget(`plain:title:${id}`, 'count', 'average')),
  );
  redis.disconnect();
  ours.forEach(({ id, count, average }, i) => {
    deepStrictEqual([count, average], theirs[i]!.map(Number), `the answers for title ${id} differ`);
  });
  return ours.reduce((sum, { count }) => sum + count, 0);
}
