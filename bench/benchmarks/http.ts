/** The `title` query over HTTP, beside a bare fastify route that reads the same hash. */
import { deepStrictEqual } from 'node:assert';
import autocannon from 'autocannon';
import type { Benchmark } from '../harness/bench.ts';
import { published, ratingsFile, titlesFile } from '../harness/inputs.ts';
import { Program } from '../harness/program.ts';
import { atLeast } from '../report/reading.ts';

const CONNECTIONS = 32;
const TITLES = 200;

export const http: Benchmark = async (bench) => {
  const pipeline = await published(
    bench,
    await ratingsFile(bench, 200_000),
    await titlesFile(bench),
  );
  await pipeline.catchUp('ratings');
  const rows = await pipeline.query<Row[]>('top-titles', '--by', 'count', '--limit', `${TITLES}`);
  const paths = rows.map(({ id }) => `/v1/query/title?id=${id}`);

  async function rate(server: Program): Promise<number> {
    const url = await server.says('serving');
    await checkAnswers(url, paths, rows);
    await load(url, paths, bench.seconds(2));
    return load(url, paths, bench.seconds(5));
  }
  const ours = await pipeline.start('up', '--only', 'api', '--port', '0').during(rate);
  const theirs = await Program.script(
    'peers/bare-fastify',
    bench.redisUrl,
    pipeline.titleKeys,
  ).during(rate);
  return {
    title: {
      measure: '`title` over HTTP, requests a second',
      value: ours,
      beside: { name: 'Bare fastify', value: theirs },
      goal: atLeast(0.5),
    },
  };
};

interface Row {
  id: string;
  count: number;
  average: number;
}

async function checkAnswers(url: string, paths: string[], rows: Row[]): Promise<void> {
  for (const [i, { id, count, average }] of rows.entries()) {
    const got = (await (await fetch(url + paths[i]!)).json()) as Record<string, unknown>;
    const answer = [got.count, got.average].map(Number);
    deepStrictEqual(answer, [count, average], `the answers for title ${id} differ`);
  }
}

/** Requests a second. */
async function load(url: string, paths: string[], duration: number): Promise<number> {
  const requests = paths.map((path) => ({ path }));
  const result = await autocannon({ url, requests, duration, connections: CONNECTIONS });
  if (result.errors + result.non2xx > 0) throw new Error(`some requests to ${url} failed`);
  return result.requests.total / result.duration;
}
