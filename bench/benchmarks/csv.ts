/** From a CSV file to finished views with nothing running beforehand, beside two batch engines. */
import { rm } from 'node:fs/promises';
import { checkAverages } from '../harness/averages.ts';
import type { Benchmark } from '../harness/bench.ts';
import { ratingsFile } from '../harness/inputs.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { batchAverages } from '../peers/batch-averages.ts';
import { whole } from '../report/numbers.ts';
import { atMost } from '../report/reading.ts';

export const csv: Benchmark = async (bench) => {
  const rows = bench.size(5_000_000);
  const file = await ratingsFile(bench, rows);

  const served = new Pipeline(bench);
  const ingest = () => served.run('ingest', file, '--strict');
  const onServers = (await served.drain(rows, ingest)).seconds;

  const embedded = new Pipeline(bench, 'embedded');
  const inFolder = (await embedded.run('ingest', file, '--strict')).seconds;

  const spark = await batchAverages(bench, 'spark', file);
  const duckdb = await batchAverages(bench, 'duckdb', file);
  for (const pipeline of [served, embedded]) {
    await checkAverages(pipeline, { Spark: spark.averages, DuckDB: duckdb.averages });
  }
  await rm(embedded.settings.data!, { recursive: true });

  const besideSpark = { beside: { name: 'Spark', value: spark.seconds }, goal: atMost(1, 1 / 2) };
  return {
    servers: {
      measure: `${whole(rows)} rows to views on Kafka and Redis, s`,
      value: onServers,
      ...besideSpark,
    },
    embedded: { measure: 'The same, embedded, s', value: inFolder, ...besideSpark },
    duckdb: {
      measure: 'The same, embedded, s',
      value: inFolder,
      beside: { name: 'DuckDB', value: duckdb.seconds },
    },
  };
};
