/** Authors and venues, with edges both ways between every two that one article names. */
import { combine } from '../../../core/views/table.ts';
import { defineView } from '../../../core/views/view.ts';
import * as kinds from '../../../schemas/bibliography.ts';
import { usualSpelling } from '../../aggregate/index.ts';
import { keys } from '../keys.ts';
import { drawn, input, named, tableRule, type GraphRule } from './rule.ts';

export const AUTHOR = 'author:';
export const VENUE = 'venue:';

const articles = input(kinds.articles, ['authors', 'venue']);
const profiles = input(kinds.authors, ['name'], { keepDeletes: true });

const teams = articles.rows.join(
  'authors',
  profiles.rows.map(({ deleted }) => deleted || undefined),
  ({ authors }) => authors.map(({ id }) => id),
  ({ authors, venue }, deleted) => ({
    listed: authors.length,
    authors: authors.filter((_, i) => !deleted[i]).map(({ id }) => AUTHOR + id),
    venues: venue === null ? [] : [VENUE + venue],
  }),
);

const names = combine({
  profile: profiles.rows.map((profile) => profile),
  spelling: articles.rows
    .group('spellings', ({ authors }) =>
      authors.flatMap(({ id, name }) => (name === null ? [] : [[id, name] as const])),
    )
    .map(usualSpelling),
}).map(({ profile, spelling }) => (profile?.deleted ? null : (profile?.name ?? spelling ?? null)));

/** An article that lists more than `maxAuthors` ties them to its venue, but not to each other. */
export function collaboration(maxAuthors: number): GraphRule {
  return tableRule(
    [articles, profiles],
    [
      drawn(teams, ({ listed, authors, venues }, to) => {
        for (const id of [...authors, ...venues]) to.node(id);
        to.edges(authors, venues);
        to.edges(venues, authors);
        if (listed <= maxAuthors) to.edges(authors, authors);
      }),
      named(names, AUTHOR),
      () =>
        defineView({
          from: teams,
          contribute({ listed }, to, id) {
            if (listed > maxAuthors) to.score(keys.crowded, id, listed);
          },
        }),
    ],
  );
}
