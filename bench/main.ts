/** `npm run bench [-- NAME… --short]`: each benchmark beside its peers, on one real Kafka and Redis. */
import { mkdtemp, rm } from 'node:fs/promises';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { render } from '../cli/output.ts';
import { startKafka } from '../test/stack/kafka.ts';
import { startRedis } from '../test/stack/redis.ts';
import type { Benchmark, Figure } from './benchmark.ts';
import { bibliography } from './bibliography.ts';
import { http } from './http.ts';
import { graphframes } from './graphframes.ts';
import { ingestMemory } from './ingest-memory.ts';
import { pagerank } from './pagerank.ts';
import { ratings } from './ratings.ts';
import { similarity } from './similarity.ts';

const benchmarks: Record<string, Benchmark> = {
  ratings,
  similarity,
  pagerank,
  http,
  graphframes,
  bibliography,
  'ingest-memory': ingestMemory,
};

const { values, positionals } = parseArgs({
  options: { short: { type: 'boolean', default: false } },
  allowPositionals: true,
});
const chosen = (positionals.length > 0 ? positionals : Object.keys(benchmarks)).map((name) => {
  if (Object.hasOwn(benchmarks, name)) return benchmarks[name]!;
  console.error(`there is no benchmark "${name}"; there are ${Object.keys(benchmarks).join(', ')}`);
  return process.exit(2);
});

const gibibytes = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} × ${cpus()[0]?.model}, ${gibibytes} GiB, Node ${process.version}\n`);

const folder = await mkdtemp(join(tmpdir(), 'tailrace-bench-'));
const [kafka, redis] = await Promise.all([startKafka(), startRedis()]);
const figures: Figure[] = [];
try {
  for (const benchmark of chosen) {
    await redis.cli('FLUSHALL');
    figures.push(...(await benchmark({ brokers: kafka.brokers, redis, folder, ...values })));
  }
} finally {
  await Promise.all([kafka.stop(), redis.stop(), rm(folder, { recursive: true, force: true })]);
}
console.log(`\n${render(figures, 'table')}`);
if (values.short) console.log('The targets are set for the full sizes, not for --short.');
else if (figures.some(({ met }) => met === false)) process.exitCode = 1;
