/** Runs the Python peers. */
import { pythonWith } from '../../test/stack/python.ts';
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
