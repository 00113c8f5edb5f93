/** What the benchmarks share: one broker, one Redis, a scratch folder, and whatever is made once. */
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { startKafka, type KafkaServer } from '../../test/stack/kafka.ts';
import { startRedis, type RedisServer } from '../../test/stack/redis.ts';
import type { Readings } from '../report/reading.ts';

/**
 * One run, which finds Redis empty. It throws if the answers differ from a peer's, since a fast
 * wrong answer is no figure.
 */
export type Benchmark = (bench: Bench) => Promise<Readings>;

export interface BenchOptions {
  /** The share of the full sizes to use. */
  scale: number;
  /** Settings of the Kafka Streams peer, over its defaults. */
  streams: Record<string, string>;
  /** A folder for CPU profiles of Tailrace's processes. */
  profile?: string;
}

const KAFKA_DATA = 'kafka';
/** As Kafka's own launcher sets them. With a heap that starts small it collects all the time. */
const BROKER_JVM = ['-Xms1g', '-XX:MaxGCPauseMillis=20'];

export class Bench {
  readonly brokers: string;
  readonly redisUrl: string;
  readonly redis: Redis;
  private readonly made = new Map<string, Promise<unknown>>();
  private names = 0;

  private constructor(
    readonly options: BenchOptions,
    private readonly folder: string,
    private readonly servers: [KafkaServer, RedisServer],
  ) {
    this.brokers = servers[0].brokers.join();
    this.redisUrl = servers[1].url;
    this.redis = new Redis(this.redisUrl);
  }

  static async start(folder: string, options: BenchOptions): Promise<Bench> {
    const properties = { 'log.dirs': join(folder, KAFKA_DATA) };
    const servers = await Promise.all([
      startKafka({ properties, javaOptions: BROKER_JVM }),
      startRedis(),
    ]);
    return new Bench(options, folder, servers);
  }

  async stop(): Promise<void> {
    this.redis.disconnect();
    await Promise.all(this.servers.map((server) => server.stop()));
  }

  size(full: number): number {
    return Math.ceil(full * this.options.scale);
  }

  /** Times shrink more slowly than sizes, since a very short one shows nothing. */
  seconds(full: number): number {
    return full * Math.min(1, Math.sqrt(this.options.scale));
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  /** A name that no topic, group or file has yet. */
  fresh(stem: string): string {
    return `${stem}-${++this.names}`;
  }

  /** Makes a thing for the first run that asks for it, and keeps it for every later one. */
  once<T>(key: string, make: () => Promise<T>): Promise<T> {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as Promise<T>;
  }

  /** The memory and processor time that Redis spends on some work. */
  async redisCost<T>(work: () => Promise<T>): Promise<T & RedisCost> {
    const before = await this.redisUse();
    const result = await work();
    const after = await this.redisUse();
    return {
      ...result,
      redisBytes: after.redisBytes - before.redisBytes,
      redisSeconds: after.redisSeconds - before.redisSeconds,
    };
  }

  /** The size of a topic's segments on the broker's disk. */
  async logBytes(topic: string): Promise<number> {
    const data = this.path(KAFKA_DATA);
    let bytes = 0;
    for (const file of await readdir(data, { recursive: true })) {
      if (file.startsWith(`${topic}-`) && file.endsWith('.log')) {
        bytes += (await stat(join(data, file))).size;
      }
    }
    return bytes;
  }

  private async redisUse(): Promise<RedisCost> {
    const info = await this.redis.info();
    const field = (name: string) => Number(new RegExp(`^${name}:(.*)`, 'm').exec(info)![1]);
    return {
      redisBytes: field('used_memory'),
      redisSeconds: field('used_cpu_sys') + field('used_cpu_user'),
    };
  }
}

interface RedisCost {
  redisBytes: number;
  redisSeconds: number;
}
