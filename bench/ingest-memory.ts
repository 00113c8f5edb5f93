/** Whether ingest's memory depends on the size of the file, in each family of formats. */
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { whole, type Benchmark } from './benchmark.ts';
import { writeAminerJson, writeDblpXml } from './generated-dumps.ts';
import { writeRatings } from './generated-ratings.ts';
import { tailrace } from './programs.ts';

const MAX_GROWTH = 1.25;

const INPUTS = [
  { unit: 'rows of CSV', write: writeRatings, full: 1_000_000 },
  { unit: 'records of XML', write: writeDblpXml, full: 100_000 },
  { unit: 'records of JSON', write: writeAminerJson, full: 50_000 },
];

export const ingestMemory: Benchmark = async (bench) => {
  const file = join(bench.folder, 'memory');
  const results = [];
  for (const { unit, write, full } of INPUTS) {
    async function load(count: number): Promise<{ peak: number; speed: number }> {
      await write(file, count);
      const { size } = await stat(file);
      const { peakBytes, seconds } = await tailrace(bench, 'memory', 'ingest', file, '--strict');
      await rm(file);
      return { peak: peakBytes / 1e6, speed: size / 1e6 / seconds };
    }
    const count = bench.short ? full / 10 : full;
    const [small, large] = [await load(count), await load(count * 10)];
    results.push({
      measure: `ingest's peak MB at ${whole(count)} and ${whole(count * 10)} ${unit}`,
      tailrace: `${whole(small.peak)}, ${whole(large.peak)} (${whole(large.speed)} MB/s)`,
      ratio: `${(large.peak / small.peak).toFixed(2)}×`,
      target: `${MAX_GROWTH}× or less`,
      met: large.peak / small.peak <= MAX_GROWTH,
    });
  }
  return results;
};
