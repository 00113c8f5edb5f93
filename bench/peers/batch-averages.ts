import { averagesInFile, type Averages } from '../harness/averages.ts';
import type { Bench } from '../harness/bench.ts';
import { python } from './python.ts';

/** A batch engine's answer for a CSV file of ratings, and the time of its whole process. */
export async function batchAverages(
  bench: Bench,
  engine: 'spark' | 'duckdb',
  file: string,
): Promise<{ seconds: number; averages: Averages }> {
  const out = bench.path(`${bench.fresh(engine)}.csv`);
  const { seconds } = await python(`${engine}-averages`, file, out);
  return { seconds, averages: await averagesInFile(out) };
}
