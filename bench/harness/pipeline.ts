/** One Tailrace pipeline, with topics and keys of its own, driven through the built command. */
import { fileURLToPath } from 'node:url';
import { Connection } from '../../core/connection.ts';
import { partitionsOf } from '../../core/events/topics.ts';
import { Control } from '../../core/runtime/control/control.ts';
import { waitUntilIdle } from '../../core/runtime/tasks/wait.ts';
import { loadSettings, type Overrides } from '../../core/settings.ts';
import { Catalog } from '../../library/catalog.ts';
import { articles } from '../../schemas/bibliography.ts';
import { ratings } from '../../schemas/ratings.ts';
import type { Bench } from './bench.ts';
import { Program, type Run } from './program.ts';

const MAIN = fileURLToPath(new URL('../../cli/main.js', import.meta.url));
const STALL_MS = 300_000;

export class Pipeline {
  /** Both the namespace and the topic prefix. */
  readonly name: string;
  readonly settings: Overrides;

  constructor(
    private readonly bench: Bench,
    where: 'servers' | 'embedded' = 'servers',
  ) {
    const name = (this.name = bench.fresh('bench'));
    this.settings =
      where === 'embedded'
        ? { data: bench.path(name) }
        : { kafka: bench.brokers, redis: bench.redisUrl, namespace: name, topicPrefix: name };
  }

  get ratingsTopic(): string {
    return `${this.name}.${ratings.name}`;
  }

  /** With a title's id after it, the key of that title's hash. */
  get titleKeys(): string {
    return `${this.name}:{ratings}:title:`;
  }

  start(...args: string[]): Program {
    const { profile } = this.bench.options;
    const node = profile ? ['--cpu-prof', `--cpu-prof-dir=${profile}`] : [];
    const flags = Object.entries(this.settings).map(
      ([name, value]) => `--${name.replace(/[A-Z]/, '-$&').toLowerCase()}=${value}`,
    );
    return new Program(`tailrace ${args[0]}`, [process.execPath, ...node, MAIN, ...args, ...flags]);
  }

  run(...args: string[]): Promise<Run> {
    return this.start(...args).finished();
  }

  async query<T>(...args: string[]): Promise<T> {
    return JSON.parse((await this.run('query', ...args, '--json')).stdout) as T;
  }

  /** `up` as users get it: every processor, and HTTP. */
  up(): Program {
    return this.start('up', '--port', '0');
  }

  /** Runs one processor or service until it has caught up. */
  catchUp(only: string): Promise<Run> {
    return this.run('up', '--only', only, '--until-idle');
  }

  async connected<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const connection = new Connection(await loadSettings(this.settings));
    return work(connection).finally(() => connection.close());
  }

  ratingsInLog(): Promise<number> {
    return this.connected(async (connection) => {
      const topics = await connection.topics();
      const extents = await topics.log.extents(
        (await topics.ensure([ratings])).flatMap(partitionsOf),
      );
      return extents.reduce((sum, { end }) => sum + end, 0);
    });
  }

  /** The work can ask how many ratings the views include, which costs Redis one small read. */
  watchingRatings<T>(work: (applied: () => Promise<number>) => Promise<T>): Promise<T> {
    return this.connected(async (connection) => {
      const keyspace = (await connection.store()).keyspace('ratings');
      const { partitions } = connection.settings;
      const inputs = partitionsOf({ name: this.ratingsTopic, partitions, compacted: false });
      return work(async () => {
        const control = await Control.read(keyspace);
        return inputs.reduce((sum, input) => sum + control.cursor(input).offset, 0);
      });
    });
  }

  /** Starts `up`, and `publish` with it. Stops once the views include so many ratings. */
  drain(count: number, publish?: () => Promise<unknown>): Promise<Drained> {
    return this.watchingRatings((applied) =>
      this.up().during(async (up) => {
        await publish?.();
        const seconds = await up.until(async () => (await applied()) >= count);
        return { seconds, peakBytes: up.peakBytes() };
      }),
    );
  }

  /** Waits until every processor of articles has caught up, and the ranks are at full precision. */
  untilArticlesAreIn(): Promise<void> {
    return this.connected(async (connection) => {
      const { enabled } = await Catalog.load(connection.settings);
      const readers = enabled.filter(({ inputs }) => inputs.includes(articles));
      await waitUntilIdle(connection, readers, { timeoutMs: STALL_MS });
    });
  }
}

export interface Drained {
  seconds: number;
  peakBytes: number;
}
