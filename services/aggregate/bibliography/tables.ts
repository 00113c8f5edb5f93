/** The three kinds of row, and the two joins between them that every other view starts from. */
import { combine, table } from '../../../core/views/table.ts';
import * as kinds from '../../../schemas/bibliography.ts';
import { keys } from './keys.ts';
import { lettersOf } from './letters.ts';
import { usualSpelling } from './spelling.ts';

export const articles = table(kinds.articles, { key: keys.articles });
export const venues = table(kinds.venues, { key: keys.venues });
/** A deleted author stays deleted though articles name them, so the delete is a row. */
export const profiles = table(kinds.authors, { key: keys.authors, keepDeletes: true });

const usualSpellings = articles
  .group('spellings', ({ authors }) => authors.map(({ id, name }) => [id, name] as const))
  .map(usualSpelling);

/** Everyone whom a profile or an article names, and who has not been deleted. */
export const authors = combine({ profile: profiles, spelling: usualSpellings }).map(
  ({ profile, spelling }, id) =>
    profile?.deleted
      ? undefined
      : { id, name: profile?.name ?? spelling ?? null, nationality: profile?.nationality ?? null },
);

/** Each article with what its authors bring to it. A deleted author brings nothing. */
export const authored = articles.join(
  keys.articlesOf,
  authors.map(({ id, name, nationality }) => ({ id, nationality, letters: lettersOf(name ?? '') })),
  ({ authors }) => authors.map(({ id }) => id),
  ({ title, year, keywords, fields }, named) => {
    const team = named.filter((author) => author !== undefined);
    const nationalities = new Set(team.map(({ nationality }) => nationality));
    return {
      title,
      year,
      keywords,
      fields,
      authors: team.map(({ id }) => id),
      nationalities: [...nationalities].filter((nationality) => nationality !== null),
      letters: team.reduce((all, { letters }) => all | letters, 0),
    };
  },
);

/** Each article with the type of its venue: its own word for that, or else the venue's. */
export const placed = articles.join(
  keys.articlesIn,
  venues.map(({ type }) => type ?? undefined),
  ({ venue }) => (venue === null ? [] : [venue]),
  ({ title, authors, venue, venueType }, [type]) => ({
    title,
    authors,
    venue,
    type: venueType ?? type ?? null,
  }),
);
