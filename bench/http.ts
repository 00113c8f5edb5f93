/** The `title` query over HTTP, beside a bare fastify route that reads the same hash. */
import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import autocannon from 'autocannon';
import { rates, type Benchmark } from './benchmark.ts';
import { writeRatings, writeTitles } from './generated-ratings.ts';
import { peerCommand, server, tailrace, tailraceCommand } from './programs.ts';

const CONNECTIONS = 32;
const TITLES = 200;
const ROUNDS = 3;

export const http: Benchmark = async (bench) => {
  const [file, titles] = [join(bench.folder, 'rated.csv'), join(bench.folder, 'titles.csv')];
  await Promise.all([writeRatings(file, 200_000), writeTitles(titles)]);
  await tailrace(bench, 'http', 'ingest', file, titles);
  await tailrace(bench, 'http', 'up', '--only', 'ratings', '--until-idle');
  const top = ['top-titles', '--by', 'count', '--limit', String(TITLES), '--json'];
  const rows = JSON.parse((await tailrace(bench, 'http', 'query', ...top)).stdout) as Row[];
  const paths = rows.map(({ id }) => `/v1/query/title?id=${id}`);

  const servers = [
    server(tailraceCommand(bench, 'http', 'up', '--only', 'api', '--port', '0')),
    server(peerCommand('bare-fastify', bench.redis.url, 'http:{ratings}:title:')),
  ];
  try {
    const urls = await Promise.all(servers.map(({ url }) => url));
    for (const url of urls) {
      await checkAnswers(url, paths, rows);
      await load(url, paths, 2);
    }
    // Taking turns spreads whatever else the machine is doing over both.
    const rounds = urls.map((): number[] => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, url] of urls.entries()) {
        rounds[i]!.push(await load(url, paths, bench.short ? 1 : 5));
      }
    }
    const [ours, theirs] = rounds.map((each) => each.sort((a, b) => a - b)[ROUNDS >> 1]);
    return [rates('`title` over HTTP, requests a second', ours!, theirs!, 0.5)];
  } finally {
    await Promise.all(servers.map(({ stop }) => stop()));
  }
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
