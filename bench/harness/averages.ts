/** The answer that every keeper of ratings must agree on: each title's count and average. */
import { ok } from 'node:assert';
import { readFile } from 'node:fs/promises';
import type { Average } from '../../services/aggregate/ratings/title-queries.ts';
import { TITLES } from '../data/ratings.ts';
import type { Bench } from './bench.ts';
import type { Pipeline } from './pipeline.ts';

export type Averages = Omit<Average, 'name'>[];

/** Engines may round a mean's last digit differently. */
const ROUNDING = 1e-12;
/** The probes' titles have other ids, and are left out. */
const IDS = Array.from({ length: TITLES }, (_, n) => String(n + 1));

/** Throws unless the pipeline's views agree with each peer. Resolves to how many ratings count. */
export async function checkAverages(
  pipeline: Pipeline,
  peers: Record<string, Averages>,
): Promise<number> {
  return compareAverages(await pipeline.query<Averages>('averages', '--limit', '0'), peers);
}

export function compareAverages(views: Averages, peers: Record<string, Averages>): number {
  const ours = byId(views);
  for (const [peer, averages] of Object.entries(peers)) {
    const theirs = byId(averages);
    for (const id of IDS) {
      const [a, b] = [ours(id), theirs(id)];
      if (a.count === b.count && Math.abs(a.average - b.average) < ROUNDING) continue;
      throw new Error(`Tailrace has ${JSON.stringify(a)}, but ${peer} has ${JSON.stringify(b)}`);
    }
  }
  const held = IDS.reduce((sum, id) => sum + ours(id).count, 0);
  ok(held > 0, 'there are no ratings to compare');
  return held;
}

/** From hashes whose keys are the prefix and a title's id. */
export function averagesInRedis({ redis }: Bench, prefix: string): Promise<Averages> {
  return Promise.all(
    IDS.map(async (id) => row(id, ...(await redis.hmget(prefix + id, 'count', 'average')))),
  );
}

/** From lines of id, count and average. */
export async function averagesInFile(path: string): Promise<Averages> {
  const lines = (await readFile(path, 'utf8')).trim().split('\n');
  return lines.map((line) => row(...line.split(',')));
}

function row(...[id, count, average]: (string | null)[]): Averages[number] {
  return { id: id!, count: Number(count), average: Number(average) };
}

function byId(averages: Averages): (id: string) => Averages[number] {
  const rows = new Map(averages.map((each) => [each.id, each]));
  return (id) => rows.get(id) ?? { id, count: 0, average: 0 };
}
