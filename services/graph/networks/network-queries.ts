import * as z from 'zod';
import { NotFound, UsageError } from '../../../core/errors.ts';
import { id } from '../../../core/queries/parameters.ts';
import { defineQuery } from '../../../core/queries/query.ts';
import { openScholarship } from '../../aggregate/index.ts';
import type { Network, NetworkEdge, NetworkNode } from './network.ts';
import { shortestPath } from './shortest-path.ts';
import { aroundAuthor, aroundField } from './sources.ts';
import { summarise, type Summary } from './summary.ts';

/** Nodes and edges, times years. A query's result is held whole, unlike an export. */
const MAX_ENTRIES = 2_000_000;

export interface Listing extends Pick<Summary, 'triangles' | 'truncated'> {
  nodes: NetworkNode[];
  edges: NetworkEdge[];
}

const summary = z
  .union([z.boolean(), z.stringbool()])
  .meta({ type: 'boolean' })
  .default(false)
  .describe('only the counts, and the mean of joint articles per tie');

export const network = defineQuery({
  ...aroundAuthor,
  parameters: { ...aroundAuthor.parameters, summary },
  examples: ['a1 --depth all --summary', '"Author 1" --from 2015 --to 2020 --json'],
  run: async (asked, views) => present(await aroundAuthor.run(asked, views), asked.summary),
});

export const fieldNetwork = defineQuery({
  ...aroundField,
  parameters: { ...aroundField.parameters, summary },
  examples: ['geology --summary'],
  run: async (asked, views) => present(await aroundField.run(asked, views), asked.summary),
});

export const path = defineQuery({
  name: 'path',
  description: 'a shortest chain of co-authors from one author to another',
  processor: 'bibliography',
  parameters: {
    source: id.describe("the first author's id or name"),
    target: id.describe("the last author's id or name"),
  },
  arguments: ['source', 'target'],
  columns: ['id', 'name'],
  async run({ source, target }, views) {
    const scholarship = await openScholarship(views);
    const [first, last] = [await scholarship.author(source), await scholarship.author(target)];
    const chain = await shortestPath(scholarship, first, last);
    if (chain) return scholarship.named(chain);
    const ends = `${JSON.stringify(source)} and ${JSON.stringify(target)}`;
    throw new NotFound(`no chain of co-authors joins ${ends}`);
  },
});

function present(network: Network, onlySummary: boolean): Summary | Listing {
  const summary = summarise(network);
  if (onlySummary) return summary;
  const { nodes, edges, triangles, truncated } = summary;
  if ((nodes + edges) * (network.years?.length ?? 1) > MAX_ENTRIES) {
    const span = network.years ? ` over ${network.years.length} years` : '';
    throw new UsageError(
      `${nodes} authors and ${edges} ties${span} are too many to list; ask for fewer, or export them`,
    );
  }
  return { nodes: [...network.nodes()], edges: [...network.edges()], triangles, truncated };
}
