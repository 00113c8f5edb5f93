/** A real Kafka broker in KRaft mode, on loopback, with its data in a temporary folder. */
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { installKafka } from './kafka-install.ts';
import { freePort } from './ports.ts';

export interface KafkaSetup {
  version?: string;
  port?: number;
  /** The port that clients are told to use: a proxy's, say. */
  advertisedPort?: number;
  /** Makes this a further broker of that one's cluster. */
  joining?: { cluster: Cluster; nodeId: number };
  /** A second listener, beside the plain one that `brokers` names. */
  listener?: { name: string; protocol: 'SSL' | 'SASL_SSL' | 'SASL_PLAINTEXT'; port: number };
  /** Broker properties, over the defaults. */
  properties?: Record<string, string | number>;
  /** More arguments for the storage tool's `format`, such as `--add-scram`. */
  formatArguments?: string[];
  /** More options for the broker's JVM. */
  javaOptions?: string[];
}

export interface Cluster {
  id: string;
  controllerPort: number;
}

export interface KafkaServer {
  brokers: string[];
  cluster: Cluster;
  /** Ends the process and keeps its data. SIGTERM is a controlled shutdown. */
  kill(signal?: NodeJS.Signals): Promise<void>;
  /** Starts it again on the same data and port, killing it first if need be. */
  restart(): Promise<void>;
  /** Ends the process and removes its data. */
  stop(): Promise<void>;
}

const START_TIMEOUT_MS = 100_000;
const SHORT_LIVED = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

export async function startKafka(setup: KafkaSetup = {}): Promise<KafkaServer> {
  const classPath = await installKafka(setup.version);
  const port = setup.port ?? (await freePort());
  const cluster = setup.joining?.cluster ?? {
    id: `A${randomBytes(16).toString('base64url').slice(1)}`,
    controllerPort: await freePort(),
  };
  const folder = await mkdtemp(join(tmpdir(), 'tailrace-kafka-'));
  const file = join(folder, 'broker.properties');
  const properties = Object.entries(propertiesOf(setup, cluster, port, folder));
  await writeFile(file, properties.map((pair) => `${pair.join('=')}\n`).join(''));

  let end: KafkaServer['kill'] | undefined;
  const server: KafkaServer = {
    brokers: [`127.0.0.1:${setup.advertisedPort ?? port}`],
    cluster,
    kill: async (signal) => end?.(signal),
    async restart() {
      await server.kill();
      end = await launch(classPath, file, setup.javaOptions);
    },
    async stop() {
      await server.kill();
      await rm(folder, { recursive: true, force: true });
    },
  };
  try {
    const format = ['format', '-t', cluster.id, '-c', file, ...(setup.formatArguments ?? [])];
    await runKafkaTool('kafka.tools.StorageTool', format, setup.version);
    await server.restart();
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server;
}

/** Runs one of Kafka's own command-line classes, and resolves to what it printed. */
export async function runKafkaTool(
  name: string,
  args: string[],
  version?: string,
): Promise<string> {
  const java = [...SHORT_LIVED, '-cp', await installKafka(version), name, ...args];
  return (await promisify(execFile)('java', java)).stdout;
}

/** A group's committed offsets and lag, as `kafka-consumer-groups --describe` shows them. */
export async function describeGroup(
  brokers: string[],
  group: string,
): Promise<{ topic: string; partition: number; offset: number; lag: number }[]> {
  const table = await runKafkaTool('org.apache.kafka.tools.consumer.group.ConsumerGroupCommand', [
    `--bootstrap-server=${brokers.join(',')}`,
    `--group=${group}`,
    '--describe',
  ]);
  return table
    .split('\n')
    .map((line) => line.split(/\s+/))
    .filter(([name, , , offset]) => name === group && offset !== '-')
    .map(([, topic = '', partition, offset, , lag]) => {
      return { topic, partition: Number(partition), offset: Number(offset), lag: Number(lag) };
    });
}

function propertiesOf(setup: KafkaSetup, cluster: Cluster, port: number, folder: string): object {
  const controller = `127.0.0.1:${cluster.controllerPort}`;
  const { joining, listener } = setup;
  const second = listener ? `,${listener.name}://127.0.0.1:${listener.port}` : '';
  const protocol = listener ? `,${listener.name}:${listener.protocol}` : '';
  return {
    'process.roles': joining ? 'broker' : 'broker,controller',
    'node.id': joining?.nodeId ?? 1,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `CLIENT://127.0.0.1:${port}${second}${joining ? '' : `,CONTROLLER://${controller}`}`,
    'advertised.listeners': `CLIENT://127.0.0.1:${setup.advertisedPort ?? port}${second}`,
    'listener.security.protocol.map': `CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT${protocol}`,
    'inter.broker.listener.name': 'CLIENT',
    'log.dirs': join(folder, 'data'),
    'log.cleaner.dedupe.buffer.size': 8 << 20,
    'log.cleaner.backoff.ms': 500,
    'auto.create.topics.enable': false,
    'offsets.topic.num.partitions': 1,
    'offsets.topic.replication.factor': 1,
    'transaction.state.log.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 1000,
    ...setup.properties,
  };
}

/** Resolves, once the broker serves, to the function that ends it. */
async function launch(
  classPath: string,
  file: string,
  javaOptions: string[] = [],
): Promise<KafkaServer['kill']> {
  const child = spawn('java', ['-Xmx1g', ...javaOptions, '-cp', classPath, 'kafka.Kafka', file], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const killNow = (): void => void child.kill('SIGKILL');
  process.once('exit', killNow);
  const closed = once(child, 'close').finally(() => process.off('exit', killNow));
  const timer = setTimeout(killNow, START_TIMEOUT_MS);

  const complaints: string[] = [];
  const started = new Promise<boolean>((resolve) => {
    createInterface(child.stderr).on('line', (line) => {
      if (line.includes('Kafka Server started')) resolve(true);
      else if (/ERROR|Exception/.test(line) && complaints.length < 20) complaints.push(line);
    });
  });
  const serving = await Promise.race([started, closed.then(() => false)]);
  clearTimeout(timer);
  if (!serving) throw new Error(`Kafka did not start:\n${complaints.join('\n')}`);

  return async (signal = 'SIGKILL') => {
    child.kill(signal);
    await closed;
  };
}
