/** Runs the Python peers. Each set of packages is installed once, into a venv in the cache folder. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CACHE } from '../../test/stack/maven.ts';
import { Program, type Run } from '../harness/program.ts';
import { sourcePath } from '../harness/source.ts';

const SPARK = ['pyspark==4.3.0'];

/** pip's requirements, by script. */
export const PACKAGES = {
  'datasketch-lsh': ['datasketch==2.0.0', 'redis'],
  'duckdb-averages': ['duckdb==2.0.1'],
  'igraph-pagerank': ['igraph==1.0.0'],
  'spark-averages': SPARK,
  'spark-bibliography': SPARK,
  'spark-graphframes': SPARK,
};

/** Installing is not timed. */
export async function python(name: keyof typeof PACKAGES, ...args: string[]): Promise<Run> {
  const script = sourcePath(`bench/peers/${name}.py`);
  return new Program(name, [await pythonWith(PACKAGES[name]), '-B', script, ...args]).finished();
}

async function pythonWith(packages: string[]): Promise<string> {
  const digest = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 12);
  const venv = join(CACHE, `venv-${digest}`);
  const [program, finished] = [join(venv, 'bin', 'python'), join(venv, 'installed.txt')];
  if (existsSync(finished)) return program;

  await new Program('python3 -m venv', ['python3', '-m', 'venv', '--clear', venv]).finished();
  await new Program('pip install', [program, '-m', 'pip', 'install', ...packages]).finished();
  await writeFile(finished, `${packages.join('\n')}\n`);
  return program;
}
