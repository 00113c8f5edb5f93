/** Whether ingest's memory depends on the size of the file, in each family of formats. */
import { stat } from 'node:fs/promises';
import { writeAminerJson, writeDblpXml } from '../data/dumps.ts';
import type { Bench, Benchmark } from '../harness/bench.ts';
import { generated, ratingsFile } from '../harness/inputs.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { whole } from '../report/numbers.ts';
import { atMost, type Readings } from '../report/reading.ts';

const dump = (extension: string, write: typeof writeDblpXml) => (bench: Bench, count: number) =>
  generated(bench, `dump-${count}.${extension}`, (path) => write(path, count));

const INPUTS = [
  { format: 'csv', unit: 'rows of CSV', full: 1_000_000, file: ratingsFile },
  { format: 'xml', unit: 'records of dblp XML', full: 100_000, file: dump('xml', writeDblpXml) },
  {
    format: 'json',
    unit: 'records of AMiner JSON',
    full: 50_000,
    file: dump('json', writeAminerJson),
  },
];

export const ingestMemory: Benchmark = async (bench) => {
  const readings: Readings = {};
  for (const { format, unit, full, file } of INPUTS) {
    const count = bench.size(full);
    const small = await load(bench, await file(bench, count));
    const large = await load(bench, await file(bench, 10 * count));
    readings[format] = {
      measure: `Peak MB at ${whole(10 * count)} ${unit}`,
      value: large.peak,
      beside: { name: `At ${whole(count)}`, value: small.peak },
      goal: atMost(1.25),
    };
    readings[`${format}Speed`] = { measure: 'MB of that file a second', value: large.speed };
  }
  return readings;
};

async function load(bench: Bench, file: string): Promise<{ peak: number; speed: number }> {
  const { size } = await stat(file);
  const ingest = new Pipeline(bench).start('ingest', file, '--strict');
  const [peak, { seconds }] = await Promise.all([ingest.peakAnonymousBytes(), ingest.finished()]);
  return { peak: peak / 1e6, speed: size / 1e6 / seconds };
}
