import { defineExport, type Export } from '../../../core/queries/export.ts';
import { defineQuery } from '../../../core/queries/query.ts';
import type { Network } from '../networks/network.ts';
import { aroundAuthor, aroundField } from '../networks/sources.ts';
import { d3 } from './d3.ts';
import { gexf } from './gexf.ts';
import { graphframes } from './graphframes.ts';
import { rsiena } from './rsiena.ts';

const formats = { gexf, graphframes, rsiena, d3 };

function warning({ truncated, members }: Network): string | undefined {
  return truncated
    ? `only the nearest ${members.length} authors are in it; raise --max-nodes`
    : undefined;
}

export const networkExports: Export[] = [
  defineExport({
    query: defineQuery(aroundAuthor),
    examples: [
      'a1 --depth 2 --out a1.gexf',
      'a1 --from 2015 --to 2020 --format rsiena --out waves',
    ],
    formats,
    warning,
  }),
  defineExport({
    query: defineQuery(aroundField),
    examples: ['geology --format graphframes --out geology'],
    formats,
    warning,
  }),
];
