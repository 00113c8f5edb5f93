/** From when a rating is due until Redis shows it, at a steady rate, beside Kafka Streams. */
import { ratings } from '../../schemas/ratings.ts';
import { averagesInRedis, checkAverages } from '../harness/averages.ts';
import type { Bench, Benchmark } from '../harness/bench.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { KafkaStreams } from '../peers/kafka-streams.ts';
import { Delays, LIVE_RATE, liveRatings } from '../probes/delays.ts';
import { whole } from '../report/numbers.ts';
import { atMost, type Readings } from '../report/reading.ts';

/** The broker takes most of a core to compile its code for small requests, so one run is thrown away. */
export const latency: Benchmark = async (bench) => {
  await bench.once('latency rehearsal', () => race(bench).then(() => bench.redis.flushall()));
  return race(bench);
};

async function race(bench: Bench): Promise<Readings> {
  const [warmUp, measured] = [bench.seconds(20), bench.seconds(15)];
  const count = Math.round(LIVE_RATE * (warmUp + measured));
  const observe = async (pipeline: Pipeline, titleKeys: string) =>
    (await Delays.of(liveRatings(pipeline, titleKeys, count))).after(warmUp);

  const pipeline = new Pipeline(bench);
  const ours = await pipeline.watchingRatings((applied) =>
    pipeline.up().during(async (up) => {
      await up.says('serving');
      const delays = await observe(pipeline, pipeline.titleKeys);
      await up.until(async () => (await applied()) >= count);
      return delays;
    }),
  );

  const feed = new Pipeline(bench);
  await feed.connected(async (connection) => (await connection.topics()).ensure([ratings]));
  const streams = await KafkaStreams.start(bench, feed.ratingsTopic, 'live');
  const theirs = await streams.program.during(async (program) => {
    await program.says('running');
    const delays = await observe(feed, streams.titleKeys);
    await streams.untilApplied(count);
    return delays;
  });
  const name = 'Kafka Streams';
  await checkAverages(pipeline, { [name]: await averagesInRedis(bench, streams.titleKeys) });

  const at = (percent: number) => ({
    value: ours.percentile(percent),
    beside: { name, value: theirs.percentile(percent) },
  });
  return {
    p99: {
      measure: `Due to visible at ${whole(LIVE_RATE)} a second, p99, ms`,
      ...at(99),
      goal: atMost(1 / 3, 1 / 10),
    },
    median: { measure: 'The same, median, ms', ...at(50) },
  };
}
