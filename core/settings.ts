/** Where a pipeline lives. What the caller gives beats the environment, which beats the file. */
import { existsSync } from 'node:fs';
import type { ConfigFile } from './config-file.ts';
import { UsageError } from './errors.ts';
import { registrySetting, type RegistrySetting } from './events/registry/options.ts';
import { httpSettings, type HttpSettings } from './http-settings.ts';
import type { KafkaOptions } from './log/kafka/options.ts';
import { ratingScaleIn, type RatingScale } from './rating-scale.ts';

const CONFIG_FILE = 'tailrace.config.json';

export interface Settings {
  data: string;
  /** Absent for the embedded log. */
  kafka?: KafkaOptions;
  /** Absent for the embedded store. */
  redis?: { url: string; tls?: KafkaOptions['tls'] };
  schemaRegistry?: RegistrySetting;
  namespace: string;
  topicPrefix: string;
  /** For the topics that we create. */
  partitions: number;
  /** Lets a processor with no offsets start on a topic whose first records are gone. */
  allowTruncatedLog: boolean;
  /** A rating outside it is a reject. */
  ratingScale?: RatingScale;
  /** Paths of the user's modules of views and queries. */
  modules: string[];
  http: HttpSettings;
  /** By name: false to switch a processor off, or its own settings. */
  processors: Record<string, boolean | Record<string, unknown>>;
}

export type Overrides = Partial<
  Record<
    | 'config'
    | 'data'
    | 'kafka'
    | 'redis'
    | 'namespace'
    | 'topicPrefix'
    | 'ratingScale'
    | 'schemaRegistry'
    | 'httpHost'
    | 'httpPort',
    string
  >
>;

export async function loadSettings(given: Overrides, env = process.env): Promise<Settings> {
  const variable = (name: string): string | undefined => env[`TAILRACE_${name}`] || undefined;
  const path = given.config ?? variable('CONFIG') ?? (existsSync(CONFIG_FILE) && CONFIG_FILE);
  const file: ConfigFile = path ? (await import('./config-file.ts')).readConfigFile(path) : {};

  const kafka = given.kafka ?? variable('KAFKA') ?? file.kafka;
  const redis = given.redis ?? variable('REDIS') ?? file.redis;
  const scale = given.ratingScale ?? variable('RATING_SCALE') ?? file.ratingScale;
  return {
    data: given.data ?? variable('DATA') ?? file.data ?? '.tailrace',
    kafka: kafka ? kafkaOptions(kafka, file, variable('KAFKA_PASSWORD')) : undefined,
    redis: redis ? { url: redis, tls: file.redisTls } : undefined,
    schemaRegistry: registrySetting(
      given.schemaRegistry ?? variable('SCHEMA_REGISTRY') ?? file.schemaRegistry,
      variable('SCHEMA_REGISTRY_AUTH') ?? file.schemaRegistryAuth,
      file.schemaRegistryTls,
    ),
    namespace: name('namespace', given.namespace ?? variable('NAMESPACE') ?? file.namespace),
    topicPrefix: name(
      'topic prefix',
      given.topicPrefix ?? variable('TOPIC_PREFIX') ?? file.topicPrefix,
    ),
    partitions: file.partitions ?? 8,
    allowTruncatedLog: file.allowTruncatedLog ?? false,
    ratingScale: scale ? ratingScaleIn(scale) : undefined,
    modules: file.modules ?? [],
    http: httpSettings(given, variable, file.http),
    processors: file.processors ?? {},
  };
}

function kafkaOptions(list: string, file: ConfigFile, secret?: string): KafkaOptions {
  const brokers = list.split(',').map((broker) => broker.trim());
  if (!brokers.every((broker) => /^[^\s/@]+:\d+$/.test(broker))) {
    throw new UsageError('give Kafka as HOST:PORT, or several with commas, like localhost:9092');
  }
  const { kafkaTls: tls, replicationFactor, groupTimeoutSeconds } = file;
  const sessionTimeoutMs = groupTimeoutSeconds && groupTimeoutSeconds * 1000;
  const options = { brokers, tls, replicationFactor, sessionTimeoutMs };
  if (!file.kafkaSasl) return options;
  const password = secret ?? file.kafkaSasl.password;
  if (password === undefined) {
    throw new UsageError('kafkaSasl has no password; set TAILRACE_KAFKA_PASSWORD');
  }
  return { ...options, sasl: { ...file.kafkaSasl, password } };
}

/** These names go into topics, groups and keys, so they keep to what all three allow. */
function name(setting: string, value = 'tailrace'): string {
  if (/^[\w.-]{1,100}$/.test(value)) return value;
  throw new UsageError(
    `the ${setting} ${JSON.stringify(value)} must be 1 to 100 letters, digits, ".", "_" or "-"`,
  );
}
