import type { Benchmark } from '../harness/bench.ts';
import { bibliography } from './bibliography.ts';
import { csv } from './csv.ts';
import { drain } from './drain.ts';
import { graphframes } from './graphframes.ts';
import { growth } from './growth.ts';
import { http } from './http.ts';
import { idle } from './idle.ts';
import { ingestMemory } from './ingest-memory.ts';
import { isolation } from './isolation.ts';
import { latency } from './latency.ts';
import { pagerank } from './pagerank.ts';
import { ratings } from './ratings.ts';
import { readers } from './readers.ts';
import { similarity } from './similarity.ts';

export const benchmarks: Record<string, Benchmark> = {
  drain,
  csv,
  latency,
  readers,
  isolation,
  growth,
  idle,
  ratings,
  'ingest-memory': ingestMemory,
  similarity,
  bibliography,
  pagerank,
  graphframes,
  http,
};
