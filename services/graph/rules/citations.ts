/** The known articles, with an edge from each to those that it cites. */
import { articles } from '../../../schemas/bibliography.ts';
import { drawn, input, named, tableRule, type GraphRule } from './rule.ts';

const known = input(articles, ['id', 'title', 'references']);

const citing = known.rows.join(
  'cited',
  known.rows.map(({ id }) => id),
  ({ references }) => references,
  ({ id }, cited) => ({ id, cited: cited.filter((other) => other !== undefined) }),
);

export const citations: GraphRule = tableRule(
  [known],
  [
    drawn(citing, ({ id, cited }, to) => {
      to.node(id);
      to.edges([id], cited);
    }),
    named(known.rows.map(({ title }) => title)),
  ],
);
