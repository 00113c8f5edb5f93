/**
 * The ends of `links` rows, with an edge for each row. A row is nothing but its two ends, so the
 * graph itself is the table of rows, and no other is stored.
 */
import { links as kind, type Link } from '../../../schemas/links.ts';
import type { GraphRule } from './rule.ts';

const ROWS_PER_BATCH = 500_000;

export const links: GraphRule = {
  inputs: [kind],
  async open(graph) {
    let accepted = 0;
    return {
      accept(_, event) {
        const { from, to, deleted } = event as Link;
        graph.set(graph.numberOf(from), graph.numberOf(to), !deleted);
        accepted++;
      },
      get full() {
        return accepted >= ROWS_PER_BATCH;
      },
      async flush() {
        accepted = 0;
        return [];
      },
    };
  },
};
