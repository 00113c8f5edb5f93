/** The two ways to ask for a network. A query gives its result as JSON, and an export as files. */
import * as z from 'zod';
import { NotFound } from '../../../core/errors.ts';
import { count, id, keyword } from '../../../core/queries/parameters.ts';
import type { Reader } from '../../../core/store/store.ts';
import { openScholarship } from '../../aggregate/index.ts';
import { gather, type Reach } from './gather.ts';
import type { Network } from './network.ts';
import { checkPeriod, period } from './period.ts';

const MAX_NODES = 1_000_000;
const NODES = `expected a whole number from 1 to ${MAX_NODES}`;

const depth = z
  .union([count, z.literal('all')], 'expected a whole number or "all"')
  .describe('how many steps out to go, or "all"');
const maxNodes = z.coerce
  .number<number>(NODES)
  .int(NODES)
  .min(1, NODES)
  .max(MAX_NODES, NODES)
  .default(1000)
  .describe('how many authors at most; the nearest are kept');

export const aroundAuthor = {
  name: 'network' as const,
  description: "an author's co-authors, and every tie among them",
  processor: 'bibliography',
  parameters: {
    author: id.describe("the author's id or name"),
    depth: depth.default(1),
    maxNodes,
    ...period,
  },
  arguments: ['author' as const],
  async run({ author, ...reach }: Reach & { author: string }, views: Reader): Promise<Network> {
    checkPeriod(reach);
    const scholarship = await openScholarship(views);
    return gather(scholarship, [await scholarship.author(author)], reach);
  },
};

export const aroundField = {
  name: 'field-network' as const,
  description: "a field's authors, and every tie among them",
  processor: 'bibliography',
  parameters: {
    field: keyword.describe('the field of study'),
    depth: depth.default(0),
    maxNodes,
    ...period,
  },
  arguments: ['field' as const],
  async run({ field, ...reach }: Reach & { field: string }, views: Reader): Promise<Network> {
    checkPeriod(reach);
    const scholarship = await openScholarship(views);
    // One too many is enough to show that the network is truncated.
    const authors = await scholarship.authorsIn(field, reach.maxNodes + 1);
    if (authors.length > 0) return gather(scholarship, authors, reach);
    throw new NotFound(`no author is in the field ${JSON.stringify(field)}; \`fields\` lists them`);
  },
};
