/** bench/results.json: each benchmark's latest recorded runs, with what they ran on. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { format, resolveConfig } from 'prettier';
import { KAFKA_VERSION } from '../../test/stack/kafka-install.ts';
import type { Bench } from '../harness/bench.ts';
import { sourcePath } from '../harness/source.ts';
import { STREAMS_DEFAULTS, STREAMS_SETUPS } from '../peers/kafka-streams.ts';
import { PACKAGES } from '../peers/python.ts';
import type { Figures } from './reading.ts';

const FILE = sourcePath('bench/results.json');

export interface Setting {
  date: string;
  hardware: string;
  versions: Record<string, string | undefined>;
}

export type Results = Record<string, Setting & { figures: Figures }>;

export async function settingOf({ redis, options }: Bench): Promise<Setting> {
  const output = (program: string, ...args: string[]): string =>
    spawnSync(program, args, { cwd: sourcePath('.'), encoding: 'utf8' }).stdout ?? '';
  const pairs = (settings: object): string =>
    Object.entries({ ...settings, ...options.streams })
      .map((pair) => pair.join('='))
      .join(' ');
  const setups = Object.entries(STREAMS_SETUPS).map(([name, setup]) => `${name}: ${pairs(setup)}`);
  return {
    date: new Date().toISOString().slice(0, 10),
    hardware: `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
    versions: {
      tailrace: output('git', 'describe', '--always').trim(),
      node: process.versions.node,
      java: output('java', '--version').split('\n')[0],
      kafka: KAFKA_VERSION,
      redis: /redis_version:(\S+)/.exec(await redis.info('server'))?.[1],
      python: [...new Set(Object.values(PACKAGES).flat())].join(' '),
      streams: [pairs(STREAMS_DEFAULTS), ...setups].join('; '),
    },
  };
}

export function readResults(): Results {
  return existsSync(FILE) ? (JSON.parse(readFileSync(FILE, 'utf8')) as Results) : {};
}

/** Replaces one benchmark's result, and keeps the others'. */
export async function record(benchmark: string, result: Results[string]): Promise<void> {
  const text = JSON.stringify({ ...readResults(), [benchmark]: result }, (_, value: unknown) =>
    typeof value === 'number' ? Number(value.toPrecision(7)) : value,
  );
  writeFileSync(FILE, await format(text, { ...(await resolveConfig(FILE)), filepath: FILE }));
}
