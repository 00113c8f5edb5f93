/** A backlog of ratings from Kafka into Redis, beside Kafka Streams on the very same topic. */
import { averagesInRedis, checkAverages } from '../harness/averages.ts';
import type { Benchmark } from '../harness/bench.ts';
import { published, ratingsFile } from '../harness/inputs.ts';
import { KafkaStreams, type Setup } from '../peers/kafka-streams.ts';
import { whole } from '../report/numbers.ts';
import { atLeast, atMost, type Readings } from '../report/reading.ts';

const PEERS: [Setup, string][] = [
  ['rocksdb', 'Kafka Streams'],
  ['memory', 'Streams, in memory'],
  ['lean', 'Streams, small heap'],
];

export const drain: Benchmark = async (bench) => {
  const rows = bench.size(5_000_000);
  const pipeline = await published(bench, await ratingsFile(bench, rows));
  const ours = await pipeline.drain(rows);

  const [rates, peaks]: [Readings, Readings] = [{}, {}];
  for (const [i, [setup, name]] of PEERS.entries()) {
    const streams = await KafkaStreams.start(bench, pipeline.ratingsTopic, setup);
    const theirs = await streams.program.during(async (program) => ({
      seconds: await streams.untilApplied(rows),
      peakBytes: program.peakBytes(),
    }));
    await checkAverages(pipeline, { [name]: await averagesInRedis(bench, streams.titleKeys) });

    rates[`${setup}Rate`] = {
      measure: i === 0 ? `Drain ${whole(rows)} ratings, a second` : 'The same',
      value: rows / ours.seconds,
      beside: { name, value: rows / theirs.seconds },
      goal: atLeast(4, 10),
    };
    peaks[`${setup}Peak`] = {
      measure: i === 0 ? "The worker's peak memory, MB" : 'The same',
      value: ours.peakBytes / 1e6,
      beside: { name, value: theirs.peakBytes / 1e6 },
      goal: atMost(1 / 2, 1 / 5),
    };
  }
  return { ...rates, ...peaks };
};
