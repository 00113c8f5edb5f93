/** Authors by how many different journals they have published in. */
import { defineView } from '../../../../core/views/view.ts';
import { combine } from '../../../../core/views/table.ts';
import { keys } from '../keys.ts';
import { placed, profiles } from '../tables.ts';

export const journalsByAuthor = placed.group('journals', ({ authors, venue, type }) =>
  type === 'journal' && venue !== null ? authors.map(({ id }) => [id, venue] as const) : [],
);

export const journalAuthors = defineView({
  from: combine({
    journals: journalsByAuthor.map(({ length }) => length),
    deleted: profiles.map(({ deleted }) => deleted || undefined),
  }),
  contribute({ journals, deleted }, to, author) {
    if (journals && !deleted) to.score(keys.journalAuthors, author, journals);
  },
});
