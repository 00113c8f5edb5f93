/** Ratings from a CSV file into Kafka, and from there into Redis, beside the usual way in Node. */
import { averagesInRedis, checkAverages } from '../harness/averages.ts';
import type { Benchmark } from '../harness/bench.ts';
import { ratingsFile, titlesFile } from '../harness/inputs.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { Program } from '../harness/program.ts';
import { whole } from '../report/numbers.ts';
import { atLeast, atMost } from '../report/reading.ts';

export const ratings: Benchmark = async (bench) => {
  const rows = bench.size(5_000_000);
  const file = await ratingsFile(bench, rows);
  const { brokers, redisUrl } = bench;
  const [pipeline, topic] = [new Pipeline(bench), bench.fresh('plain')];

  const theirSend = await Program.script('peers/kafkajs-send', brokers, topic, file).finished();
  const ourSend = await pipeline.run('ingest', file);
  await pipeline.run('ingest', await titlesFile(bench));

  const ours = await bench.redisCost(() => pipeline.catchUp('ratings'));
  const theirs = await bench.redisCost(() =>
    Program.script('peers/plain-consumer', brokers, topic, redisUrl, rows).finished(),
  );
  const name = 'Plain consumer';
  const held = await checkAverages(pipeline, {
    [name]: await averagesInRedis(bench, 'plain:title:'),
  });

  return {
    publish: {
      measure: `Publish ${whole(rows)} ratings from CSV, a second`,
      value: rows / ourSend.seconds,
      beside: { name: 'kafkajs', value: rows / theirSend.seconds },
      goal: atLeast(5),
    },
    drain: {
      measure: 'Drain them into Redis, a second',
      value: rows / ours.seconds,
      beside: { name, value: rows / theirs.seconds },
      goal: atLeast(10),
    },
    bytes: {
      measure: 'Redis bytes for each rating held, views included',
      value: ours.redisBytes / held,
      goal: atMost(40),
    },
    bytesBeside: {
      measure: 'The same',
      value: ours.redisBytes / held,
      beside: { name, value: theirs.redisBytes / held },
    },
  };
};
