/** `npm run bench`: the command line, and the runs of each benchmark that it names. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../core/errors.ts';
import { benchmarks } from './benchmarks/all.ts';
import { Bench, type Benchmark, type BenchOptions } from './harness/bench.ts';
import { published, ratingsFile } from './harness/inputs.ts';
import { sourcePath } from './harness/source.ts';
import { STREAMS_DEFAULTS } from './peers/kafka-streams.ts';
import { chart } from './report/chart.ts';
import { withTables } from './report/page.ts';
import { figuresOf, reaches, type Figures, type Readings } from './report/reading.ts';
import { readResults, record, settingOf } from './report/results.ts';
import { section } from './report/table.ts';

interface Options extends BenchOptions {
  runs: number;
  record?: boolean;
  report?: boolean;
}

const [PAGE, CHART] = ['docs/benchmarks.md', 'docs/benchmarks.svg'];
const names = Object.keys(benchmarks);

await new Command('npm run bench --')
  .description('Runs Tailrace and its peers in turn, on one real Kafka and Redis.')
  .addArgument(new Argument('[benchmark...]', 'all of them, if none is named').choices(names))
  .option('--runs <n>', 'how many runs to take the median of', positive, 3)
  .option('--scale <share>', 'of the full sizes', positive, 1)
  .addOption(new Option('--short', 'one run, at a scale of 0.1').implies({ runs: 1, scale: 0.1 }))
  .option('--streams <name=value>', 'a setting of Kafka Streams; may be repeated', streams, {})
  .option('--profile <folder>', "write CPU profiles of Tailrace's processes", (to) => resolve(to))
  .addOption(
    new Option('--record', 'save to bench/results.json').conflicts(['scale', 'short', 'profile']),
  )
  .option('--report', `run nothing: write the recorded figures into ${PAGE} and ${CHART}`)
  .action((named: string[], options: Options) =>
    options.report ? report() : run(named.length > 0 ? named : names, options),
  )
  .parseAsync()
  .catch((error: unknown) => {
    console.error(messageOf(error));
    process.exit(1);
  });

function report(): void {
  const results = readResults();
  writeFileSync(sourcePath(PAGE), withTables(readFileSync(sourcePath(PAGE), 'utf8'), results));
  writeFileSync(sourcePath(CHART), chart(results));
}

async function run(chosen: string[], options: Options): Promise<void> {
  const bench = await Bench.start(enterScratchFolder(), options);
  try {
    const setting = await settingOf(bench);
    console.log(`${setting.hardware}\n`);
    await warmBroker(bench);
    for (const name of chosen) {
      try {
        const figures = await measure(bench, benchmarks[name]!, options.runs);
        console.log(section(name, figures));
        if (options.record) await record(name, { ...setting, figures });
        const missed = Object.values(figures).some((figure) => reaches(figure, 'must') === false);
        if (missed && options.scale === 1) process.exitCode = 1;
      } catch (error) {
        console.error(`${name} failed: ${messageOf(error)}\n`);
        process.exitCode = 1;
      }
    }
    if (options.scale !== 1) console.log('The goals are set for the full sizes.');
  } finally {
    await bench.stop();
  }
}

async function measure(bench: Bench, benchmark: Benchmark, count: number): Promise<Figures> {
  const runs: Readings[] = [];
  while (runs.length < count) {
    await bench.redis.flushall();
    runs.push(await benchmark(bench));
    if (count > 1) console.error(section(`Run ${runs.length}`, figuresOf(runs.slice(-1))));
  }
  return figuresOf(runs);
}

/** A broker's first load and first group are slow for whoever asks, while its code is compiled. */
async function warmBroker(bench: Bench): Promise<void> {
  const pipeline = await published(bench, await ratingsFile(bench, bench.size(1_000_000)));
  await pipeline.catchUp('ratings');
}

/** No config file or variable of the caller's then reaches Tailrace, so it runs on its defaults. */
function enterScratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tailrace-bench-'));
  process.chdir(folder);
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('TAILRACE_')) delete process.env[name];
  }
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));
  return folder;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

function streams(text: string, earlier: Options['streams']): Options['streams'] {
  const [, name = '', value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (name.includes('.') || Object.hasOwn(STREAMS_DEFAULTS, name))
    return { ...earlier, [name]: value! };
  const known = Object.keys(STREAMS_DEFAULTS).join(', ');
  throw new InvalidArgumentError(`Expected NAME=VALUE, for a Kafka property or one of ${known}.`);
}
