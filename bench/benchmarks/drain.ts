/** A backlog of ratings from Kafka into Redis, beside Kafka Streams on the very same topic. */
import { averagesInRedis, checkAverages } from '../harness/averages.ts';
import type { Benchmark } from '../harness/bench.ts';
import { published, ratingsFile } from '../harness/inputs.ts';
import { KafkaStreams } from '../peers/kafka-streams.ts';
import { whole } from '../report/numbers.ts';
import { atLeast, atMost } from '../report/reading.ts';

const COMMIT_MS = 1000;

export const drain: Benchmark = async (bench) => {
  const rows = bench.size(5_000_000);
  const pipeline = await published(bench, await ratingsFile(bench, rows));
  const ours = await pipeline.drain(rows);

  const streams = await KafkaStreams.start(bench, pipeline.ratingsTopic, COMMIT_MS);
  const theirs = await streams.program.during(async (program) => ({
    seconds: await streams.untilApplied(rows),
    peakBytes: program.peakBytes(),
  }));
  const name = 'Kafka Streams';
  await checkAverages(pipeline, { [name]: await averagesInRedis(bench, streams.titleKeys) });

  return {
    rate: {
      measure: `Drain ${whole(rows)} ratings, a second`,
      value: rows / ours.seconds,
      beside: { name, value: rows / theirs.seconds },
      goal: atLeast(4, 10),
    },
    memory: {
      measure: "The worker's peak memory, MB",
      value: ours.peakBytes / 1e6,
      beside: { name, value: theirs.peakBytes / 1e6 },
      goal: atMost(1 / 2, 1 / 5),
    },
  };
};
