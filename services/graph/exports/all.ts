import { defineExport, type Export } from '../../../core/queries/export.ts';
import { ranks } from '../rank-queries.ts';
import { networkExports } from './network-exports.ts';
import { ranksAsCsv, ranksAsJson } from './rank-formats.ts';

export const allExports: readonly Export[] = [
  defineExport({
    query: ranks,
    examples: ['links --format csv --out ranks.csv', 'citations --iterations 10 --out ranks.json'],
    formats: { csv: ranksAsCsv, json: ranksAsJson },
  }),
  ...networkExports,
];
