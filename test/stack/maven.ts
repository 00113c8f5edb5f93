/** Java libraries without a build tool of our own: Maven fetches each set once, into a cache. */
import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Failure, messageOf } from '../../core/errors.ts';

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tailrace');

export interface Artifact {
  /** GROUP:ARTIFACT:VERSION */
  id: string;
  /** Leaves out what it depends on. */
  alone?: boolean;
}

/**
 * Resolves to a Java class path. `name` is the cache's folder, and must change with the artifacts.
 * Rejects with a `Failure` that says what to install.
 */
export async function installJars(name: string, artifacts: Artifact[]): Promise<string> {
  const java = spawnSync('java', ['-version'], { encoding: 'utf8' });
  if (java.error || !(Number(/version "(\d+)/.exec(java.stderr)?.[1]) >= 17)) {
    throw new Failure('install Java 17 or later (apt-get install default-jre-headless maven)');
  }
  const jars = join(CACHE, name);
  if (!existsSync(jars)) await download(name, artifacts, jars);
  return join(jars, '*');
}

/** The folder appears by a rename, so two processes may race and neither sees half of it. */
async function download(name: string, artifacts: Artifact[], jars: string): Promise<void> {
  if (spawnSync('mvn', ['--version']).error) {
    throw new Failure(`install Maven, which fetches ${name} (apt-get install maven)`);
  }
  process.stderr.write(`Fetching ${name} into ${jars}\n`);
  await mkdir(CACHE, { recursive: true });
  const draft = await mkdtemp(`${jars}-draft-`);
  try {
    await writeFile(join(draft, 'pom.xml'), pom(artifacts));
    const goal = ['-q', '-B', 'dependency:copy-dependencies', '-DoutputDirectory=jars'];
    await promisify(execFile)('mvn', goal, { cwd: draft, timeout: 300_000 });
    await rename(join(draft, 'jars'), jars);
  } catch (error) {
    if (existsSync(jars)) return;
    const reason = (error as { stdout?: string }).stdout?.split('\n')[0] || messageOf(error);
    throw new Failure(`let Maven reach its repository, to fetch ${name} (${reason})`);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

function pom(artifacts: Artifact[]): string {
  const exclusions = `<exclusions><exclusion>
    <groupId>*</groupId><artifactId>*</artifactId>
  </exclusion></exclusions>`;
  const dependencies = artifacts.map(({ id, alone }) => {
    const [group, artifact, version] = id.split(':');
    return `<dependency>
      <groupId>${group}</groupId><artifactId>${artifact}</artifactId>
      <version>${version}</version>${alone ? exclusions : ''}
    </dependency>`;
  });
  return `<project>
    <modelVersion>4.0.0</modelVersion>
    <groupId>tailrace</groupId><artifactId>jars</artifactId><version>0</version>
    <dependencies>${dependencies.join('')}</dependencies>
  </project>`;
}
