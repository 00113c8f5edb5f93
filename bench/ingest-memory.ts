/** Whether ingest's memory depends on the size of the file. */
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { whole, type Benchmark } from './benchmark.ts';
import { writeRatings } from './generated-ratings.ts';
import { tailrace } from './programs.ts';

const MAX_GROWTH = 1.25;

export const ingestMemory: Benchmark = async (bench) => {
  const file = join(bench.folder, 'memory.csv');
  async function peak(rows: number): Promise<number> {
    await writeRatings(file, rows);
    const { peakBytes } = await tailrace(bench, 'memory', 'ingest', file);
    await rm(file);
    return peakBytes / 1e6;
  }
  const rows = bench.short ? 100_000 : 1_000_000;
  const [small, large] = [await peak(rows), await peak(rows * 10)];
  return [
    {
      measure: `ingest's peak MB at ${whole(rows)} and ${whole(rows * 10)} rows`,
      tailrace: `${whole(small)}, ${whole(large)}`,
      ratio: `${(large / small).toFixed(2)}×`,
      target: `${MAX_GROWTH}× or less`,
      met: large / small <= MAX_GROWTH,
    },
  ];
};
