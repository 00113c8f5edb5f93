/** Kafka without Docker: a broker and its tools are Maven artifacts, fetched once into a cache. */
import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Failure, messageOf } from '../../core/errors.ts';

export const KAFKA_VERSION = '4.4.0';

/** Resolves to a Java class path. Rejects with a `Failure` that says what to install. */
export async function installKafka(version = KAFKA_VERSION): Promise<string> {
  const java = spawnSync('java', ['-version'], { encoding: 'utf8' });
  if (java.error || !(Number(/version "(\d+)/.exec(java.stderr)?.[1]) >= 17)) {
    throw new Failure('install Java 17 or later (apt-get install default-jre-headless maven)');
  }
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tailrace');
  const jars = join(cache, `kafka-${version}`);
  if (!existsSync(jars)) await download(version, cache, jars);
  return join(jars, '*');
}

/** The folder appears by a rename, so two processes may race and neither sees half of it. */
async function download(version: string, cache: string, jars: string): Promise<void> {
  if (spawnSync('mvn', ['--version']).error) {
    throw new Failure('install Maven, which fetches Kafka (apt-get install maven)');
  }
  process.stderr.write(`Fetching Kafka ${version} into ${jars}\n`);
  await mkdir(cache, { recursive: true });
  const draft = await mkdtemp(`${jars}-draft-`);
  try {
    await writeFile(join(draft, 'pom.xml'), pom(version));
    const goal = ['-q', '-B', 'dependency:copy-dependencies', '-DoutputDirectory=jars'];
    await promisify(execFile)('mvn', goal, { cwd: draft, timeout: 300_000 });
    await rename(join(draft, 'jars'), jars);
  } catch (error) {
    if (existsSync(jars)) return;
    const reason = (error as { stdout?: string }).stdout?.split('\n')[0] || messageOf(error);
    throw new Failure(`let Maven reach its repository, to fetch Kafka ${version} (${reason})`);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** The tools' own dependencies are mostly Kafka Connect's, so only those in use are named. */
function pom(version: string): string {
  const alone = `<exclusions><exclusion>
    <groupId>*</groupId><artifactId>*</artifactId>
  </exclusion></exclusions>`;
  const dependencies = [
    ['org.apache.kafka', 'kafka_2.13', version, ''],
    ['org.apache.kafka', 'kafka-tools', version, alone],
    ['org.slf4j', 'slf4j-simple', '1.7.36', ''],
  ].map(
    ([group, artifact, release, rest]) => `<dependency>
      <groupId>${group}</groupId><artifactId>${artifact}</artifactId>
      <version>${release}</version>${rest}
    </dependency>`,
  );
  return `<project>
    <modelVersion>4.0.0</modelVersion>
    <groupId>tailrace</groupId><artifactId>kafka</artifactId><version>0</version>
    <dependencies>${dependencies.join('')}</dependencies>
  </project>`;
}
