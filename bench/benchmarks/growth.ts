/**
 * What ten times the ratings cost, and how soon a worker that holds them all is back at work. What
 * `up` costs with next to no ratings is taken off first, or it would flatter the larger size.
 */
import { Publisher } from '../../core/events/publisher.ts';
import { ratings } from '../../schemas/ratings.ts';
import { checkAverages } from '../harness/averages.ts';
import type { Bench, Benchmark } from '../harness/bench.ts';
import { published, ratingsFile } from '../harness/inputs.ts';
import type { Pipeline } from '../harness/pipeline.ts';
import { batchAverages } from '../peers/batch-averages.ts';
import { whole } from '../report/numbers.ts';
import { atMost } from '../report/reading.ts';

const NEXT_TO_NONE = 100;
/** Enough to fall on every partition. */
const WAITING_TITLES = 32;

type Replay = Awaited<ReturnType<typeof replay>>;
type Cost = 'seconds' | 'peakBytes' | 'redisBytes' | 'redisSeconds';

export const growth: Benchmark = async (bench) => {
  const base = await replay(bench, NEXT_TO_NONE);
  const small = await replay(bench, bench.size(2_500_000));
  const large = await replay(bench, bench.size(25_000_000));
  const { pipeline, file, rows } = large;
  const back = await restart(pipeline);
  const { averages } = await bench.once(`answer ${file}`, () =>
    batchAverages(bench, 'duckdb', file),
  );
  await checkAverages(pipeline, { DuckDB: averages });

  const each = (cost: Cost, to: Replay, from: Replay) =>
    (to[cost] - from[cost]) / (to.rows - from.rows);
  const grown = (cost: Cost, unit = 1) => ({
    value: unit * each(cost, large, base),
    beside: { name: `At ${whole(small.rows)}`, value: unit * each(cost, small, base) },
    goal: atMost(1.5, 1),
  });
  const replayed = { name: 'Replay', value: large.seconds };
  return {
    restart: {
      measure: `Restart to first commit, with ${whole(rows)} ratings, s`,
      value: back.first,
      beside: replayed,
      goal: atMost(1 / 5, 1 / 20),
    },
    restartAll: { measure: 'To a commit on every partition, s', value: back.all, beside: replayed },
    time: { measure: `Time for a rating at ${whole(rows)}, µs`, ...grown('seconds', 1e6) },
    memory: { measure: `Worker bytes a rating at ${whole(rows)}`, ...grown('peakBytes') },
    workerBase: { measure: 'Worker MB with next to no ratings', value: base.peakBytes / 1e6 },
    workerBytes: {
      measure: 'Worker bytes for each further rating',
      value: each('peakBytes', large, small),
    },
    redisBytes: {
      measure: 'Redis bytes for each further rating',
      value: each('redisBytes', large, small),
    },
    redisTime: {
      measure: 'Redis CPU for each further rating, µs',
      value: 1e6 * each('redisSeconds', large, small),
    },
    logBytes: {
      measure: 'Log bytes a rating',
      value: (await bench.logBytes(pipeline.ratingsTopic)) / rows,
    },
  };
};

async function replay(bench: Bench, rows: number) {
  const file = await ratingsFile(bench, rows);
  const pipeline = await published(bench, file);
  const count = await pipeline.ratingsInLog();
  await bench.redis.flushall();
  return { pipeline, file, rows, ...(await bench.redisCost(() => pipeline.drain(count))) };
}

/** Starts `up` with a few ratings waiting, for titles that the file does not have. */
async function restart(pipeline: Pipeline): Promise<{ first: number; all: number }> {
  const held = await pipeline.ratingsInLog();
  await pipeline.connected(async (connection) => {
    const publisher = new Publisher(await connection.topics());
    const publish = await publisher.topic(ratings);
    for (let n = 0; n < WAITING_TITLES; n++) {
      publish({ user: `after-${held}`, title: `waiting-${n}`, rating: 3, timestamp: 0 });
    }
    await publisher.flush();
  });
  return pipeline.watchingRatings((applied) =>
    pipeline.up().during(async (up) => ({
      first: await up.until(async () => (await applied()) > held),
      all: await up.until(async () => (await applied()) === held + WAITING_TITLES),
    })),
  );
}
