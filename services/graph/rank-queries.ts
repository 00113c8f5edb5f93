/** A rank is a stored score over the stored total, so the two are always read at one moment. */
import * as z from 'zod';
import { NotFound } from '../../core/errors.ts';
import { count, page, pageOf, rangeOf } from '../../core/queries/parameters.ts';
import { defineQuery } from '../../core/queries/query.ts';
import { readAtRest } from '../../core/runtime/control/hold.ts';
import { compareScored } from '../../core/store/order.ts';
import { inPages, PAGE } from '../../core/store/paging.ts';
import { scanAll } from '../../core/store/scan.ts';
import type { Reader, Scored } from '../../core/store/store.ts';
import { Graph } from './engine/graph.ts';
import { scoresAfter } from './engine/rounds.ts';
import { keys, readSummary, type Summary } from './keys.ts';
import { processors } from './processors.ts';
import { VENUE } from './rules/collaboration.ts';

const MAX_ITERATIONS = 1000;

export interface Ranked {
  id: string;
  name: string | null;
  rank: number;
  score: number;
}

const graph = z.enum(processors.map(({ name }) => name)).describe('which graph');

export const pagerank = defineQuery({
  name: 'pagerank',
  description: "a graph's size, its best nodes, and how far their ranks can be from the true ones",
  processor: ({ graph }) => graph,
  parameters: { graph, ...page },
  arguments: ['graph'],
  examples: ['citations', 'links --limit 5'],
  async run({ graph, ...page }, views, store) {
    const [{ nodes, edges, errorBound, total }, best] =
      page.limit > 0 && page.limit <= PAGE
        ? await views.together((read) => [readSummary(read), read.top(keys.scores, rangeOf(page))])
        : await readAtRest(store, graph, () => everyScore(views)).then(
            ([summary, all]) => [summary, pageOf(all.sort(compareScored), page)] as const,
          );
    const crowded = graph === 'collaboration' && {
      crowdedArticles: await views.size(keys.crowded, 'zset'),
    };
    return { nodes, edges, errorBound, ...crowded, top: await ranked(views, graph, best, total) };
  },
});

export const rank = defineQuery({
  name: 'rank',
  description: "one node's rank, and its position from 1",
  processor: ({ graph }) => graph,
  parameters: {
    graph,
    id: z
      .string()
      .trim()
      .min(1)
      .overwrite((text) => text.toWellFormed())
      .describe("the node's id"),
  },
  arguments: ['graph', 'id'],
  examples: ['links 4037', 'collaboration venue:ICWS'],
  async run({ graph, id }, views) {
    const [{ total, errorBound }, [score], before] = await views.together((read) => [
      readSummary(read),
      read.scores(keys.scores, [id]),
      read.position(keys.scores, id),
    ]);
    if (score == null || before === null) {
      const hint = graph === 'collaboration' ? '; its ids are author:ID and venue:NAME' : '';
      throw new NotFound(`${graph} has no ranked node ${JSON.stringify(id)}${hint}`);
    }
    const [row] = await ranked(views, graph, [{ member: id, score }], total);
    return { ...row!, position: before + 1, errorBound };
  },
});

/** What `export ranks` writes: every node, best first, with names read as the rows are taken. */
export const ranks = defineQuery({
  name: 'ranks',
  description: 'the id, name, score and rank of every node',
  processor: ({ graph }) => graph,
  parameters: {
    graph,
    iterations: count
      .max(MAX_ITERATIONS, `expected at most ${MAX_ITERATIONS}`)
      .optional()
      .describe('the scores after this many rounds from 1.0, in place of the stored ones'),
  },
  arguments: ['graph'],
  async run({ graph, iterations }, views, store) {
    let scores: Scored[];
    if (iterations === undefined)
      [, scores] = await readAtRest(store, graph, () => everyScore(views));
    else {
      const read = () => Promise.all([Graph.load(views), readSummary(views)]);
      const [edges, { damping }] = await readAtRest(store, graph, read);
      scores = await scoresAfter(iterations, edges, damping);
    }
    const total = scores.sort(compareScored).reduce((sum, { score }) => sum + score, 0);
    return (async function* (): AsyncGenerator<Ranked[]> {
      for (let at = 0; at < scores.length; at += PAGE) {
        yield await ranked(views, graph, scores.slice(at, at + PAGE), total);
      }
    })();
  },
});

async function everyScore(views: Reader): Promise<[Summary, Scored[]]> {
  const scores = (await scanAll(views, keys.scores, 'zset')) as Map<string, number>;
  return [await readSummary(views), Array.from(scores, ([member, score]) => ({ member, score }))];
}

async function ranked(
  views: Reader,
  graph: string,
  rows: Scored[],
  total: number,
): Promise<Ranked[]> {
  const ids = rows.map(({ member }) => member);
  const names = await inPages(ids, (some) => views.fields(keys.names, some));
  return rows.map(({ member: id, score }, i) => {
    const isVenue = graph === 'collaboration' && id.startsWith(VENUE);
    const name = isVenue ? id.slice(VENUE.length) : (names[i] ?? null);
    return { id, name, rank: score / total, score };
  });
}
