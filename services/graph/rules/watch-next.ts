/** The known talks, with an edge from each to those suggested after it. */
import * as kinds from '../../../schemas/talks.ts';
import { drawn, input, named, tableRule, type GraphRule } from './rule.ts';

const talks = input(kinds.talks, ['id', 'title']);
const suggestions = input(kinds.watchNext, ['talk', 'next']);

const ids = talks.rows.map(({ id }) => id);
const betweenKnown = suggestions.rows.join(
  'ends',
  ids,
  ({ talk, next }) => [talk, next],
  (suggestion, ends) => (ends.includes(undefined) ? undefined : suggestion),
);

export const watchNext: GraphRule = tableRule(
  [talks, suggestions],
  [
    drawn(ids, (id, to) => to.node(id)),
    drawn(betweenKnown, ({ talk, next }, to) => to.edges([talk], [next])),
    named(talks.rows.map(({ title }) => title)),
  ],
);
