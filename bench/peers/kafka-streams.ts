/** Runs StreamsAverages.java, which is compiled beforehand so that only its start-up is timed. */
import { delimiter } from 'node:path';
import { KAFKA_VERSION } from '../../test/stack/kafka-install.ts';
import { installJars } from '../../test/stack/maven.ts';
import type { Bench } from '../harness/bench.ts';
import { Program } from '../harness/program.ts';
import { sourcePath } from '../harness/source.ts';

const JEDIS_VERSION = '7.5.3';

/** `--streams NAME=VALUE` overrides any of these. A name with a dot is one of Kafka's own. */
export const STREAMS_DEFAULTS = {
  heap: '512m',
  gc: 'Parallel',
  /** Or `memory`. */
  store: 'rocksdb',
  'block-cache-mb': '64',
  'write-buffer-mb': '16',
  'processing.guarantee': 'exactly_once_v2',
  'num.stream.threads': '2',
  'statestore.cache.max.bytes': String(32 << 20),
  'consumer.max.poll.records': '10000',
  'consumer.max.partition.fetch.bytes': String(1 << 20),
  'producer.batch.size': String(256 << 10),
};

/** No one set-up is its best at everything. `commit.interval.ms` also paces the writes to Redis. */
export const STREAMS_SETUPS = {
  rocksdb: { 'commit.interval.ms': '1000' },
  memory: { 'commit.interval.ms': '1000', store: 'memory', heap: '2g' },
  lean: { 'commit.interval.ms': '1000', heap: '256m', gc: 'Serial' },
  live: {
    'commit.interval.ms': '100',
    store: 'memory',
    heap: '1g',
    'num.stream.threads': '1',
    'poll.ms': '10',
    'producer.linger.ms': '5',
    'retry.backoff.ms': '5',
  },
};

export type Setup = keyof typeof STREAMS_SETUPS;

export class KafkaStreams {
  /** With a title's id after it, the key of that title's hash. */
  readonly titleKeys: string;

  private constructor(
    private readonly bench: Bench,
    private readonly name: string,
    readonly program: Program,
  ) {
    this.titleKeys = `${name}:title:`;
  }

  /** A new application, with no state. */
  static async start(bench: Bench, topic: string, setup: Setup): Promise<KafkaStreams> {
    const classPath = await bench.once('kafka-streams', () => compile(bench.path('classes')));
    const name = bench.fresh('streams');
    const { heap, gc, ...settings } = {
      ...STREAMS_DEFAULTS,
      topic,
      redis: bench.redisUrl,
      'bootstrap.servers': bench.brokers,
      'application.id': name,
      'state.dir': bench.path(name),
      ...STREAMS_SETUPS[setup],
      ...bench.options.streams,
    };
    const program = new Program('Kafka Streams', [
      'java',
      `-Xmx${heap}`,
      `-XX:+Use${gc}GC`,
      // RocksDB unpacks its library there, and a JVM that is stopped may leave it.
      `-Djava.io.tmpdir=${bench.path('.')}`,
      '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
      '-cp',
      classPath,
      'StreamsAverages',
      ...Object.entries(settings).map((pair) => pair.join('=')),
    ]);
    return new KafkaStreams(bench, name, program);
  }

  /** Resolves to its age in seconds once Redis includes so many ratings. */
  untilApplied(count: number): Promise<number> {
    return this.program.until(async () => {
      const offsets = await this.bench.redis.hvals(`${this.name}:offsets`);
      return offsets.reduce((sum, offset) => sum + Number(offset), 0) >= count;
    });
  }
}

/** Resolves to the class path. */
async function compile(classes: string): Promise<string> {
  const jars = await installJars(`kafka-streams-${KAFKA_VERSION}-jedis-${JEDIS_VERSION}`, [
    { id: `org.apache.kafka:kafka-streams:${KAFKA_VERSION}` },
    { id: `redis.clients:jedis:${JEDIS_VERSION}` },
    { id: 'org.slf4j:slf4j-simple:1.7.36' },
  ]);
  const source = sourcePath('bench/peers/StreamsAverages.java');
  await new Program('javac', ['javac', '-cp', jars, '-d', classes, source]).finished();
  return classes + delimiter + jars;
}
