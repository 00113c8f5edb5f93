/** Other people's Kafka clients, each started once for a whole job. None shares code with ours. */
import { execFile, spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { messageOf } from '../../core/errors.ts';
import { installKafka } from '../stack/kafka-install.ts';
import { installJars } from '../stack/maven.ts';
import { pythonWith } from '../stack/python.ts';
import { available } from '../stack/requirement.ts';

export type Framing = 'json' | 'single' | 'registry';

export interface Sent {
  topic: string;
  key: string | null;
  framing: Framing;
  schema?: object;
  /** Null for a tombstone. */
  value: object | null;
}

/** What one producer sends, in order, with its client's default partitioner. */
export interface Session {
  compression: string;
  transaction?: 'commit' | 'abort';
  records: Sent[];
}

export interface Job {
  name: string;
  brokers: string;
  registry: string;
  sessions: Session[];
  /** Avro container files to write. */
  files?: { path: string; codec: string; schema: object; values: object[] }[];
  reads?: { topic: string; schema: object }[];
}

/** `log` is librdkafka's, which says how each batch was compressed. */
export type Client = (job: Job) => Promise<{ read: unknown[]; log: string }>;

const PYTHON_PACKAGES = [
  'confluent-kafka[avro]==2.16.1',
  'fastavro==1.14.0',
  'cramjam==2.15.0',
  'backports.zstd==1.9.0; python_version < "3.14"',
];

export async function python(): Promise<Client | undefined> {
  const remedy = 'apt-get install python3-venv, and let pip reach its index';
  const program = await installed('confluent-kafka', () => pythonWith(PYTHON_PACKAGES), remedy);
  return program === undefined ? undefined : script(program, ['-B'], 'confluent.py');
}

export async function java(): Promise<Client | undefined> {
  const avro = () => installJars('avro-1.12.2', [{ id: 'org.apache.avro:avro:1.12.2' }]);
  const jars = async () => [await installKafka(), await avro()].join(delimiter);
  const classPath = await installed("Java's Avro", jars, 'apt-get install default-jdk-headless');
  if (classPath === undefined) return undefined;
  const modules = spawnSync('java', ['--list-modules'], { encoding: 'utf8' }).stdout;
  if (!available('javac', modules.includes('jdk.compiler'), 'apt-get install default-jdk-headless'))
    return undefined;
  return script('java', ['-XX:TieredStopAtLevel=1', '-cp', classPath], 'Publish.java');
}

/** It sends lines of text, so only JSON, and in no transaction. */
export function kcat(): Client | undefined {
  if (!available('kcat', !spawnSync('kcat', ['-V']).error, 'apt-get install kcat'))
    return undefined;
  return async ({ brokers, sessions }) => {
    let log = '';
    for (const { compression, records } of sessions) {
      for (const topic of new Set(records.map((record) => record.topic))) {
        const lines = records
          .filter((record) => record.topic === topic)
          .map(({ key, value }) => `${key ?? ''}|${value ? JSON.stringify(value) : ''}\n`);
        const options = ['-P', '-b', brokers, '-t', topic, '-z', compression, '-K|', '-Z'];
        const tuning = ['-X', 'linger.ms=50', '-X', 'sticky.partitioning.linger.ms=0', '-d', 'msg'];
        log += (await run('kcat', [...options, ...tuning], lines.join(''))).stderr;
      }
    }
    return { read: [], log };
  };
}

function script(program: string, options: string[], name: string): Client {
  const file = fileURLToPath(new URL(name, import.meta.url));
  return async (job) => {
    const { stdout, stderr } = await run(program, [...options, file], JSON.stringify(job));
    return { read: JSON.parse(stdout), log: stderr };
  };
}

function run(program: string, args: string[], input: string) {
  const running = promisify(execFile)(program, args, { timeout: 200_000, maxBuffer: 2 ** 26 });
  running.child.stdin!.end(input);
  return running;
}

async function installed(what: string, install: () => Promise<string>, remedy: string) {
  try {
    return await install();
  } catch (error) {
    available(what, false, `${remedy} (${messageOf(error).split('\n')[0]})`);
    return undefined;
  }
}
