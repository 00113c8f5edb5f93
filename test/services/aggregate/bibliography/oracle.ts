/** Every bibliography query from all the events at once, the slow and plain way. */
import type { Event } from '../../../support/pipeline.ts';

const text = (a, b) =>
  a === null || b === null
    ? Number(a === null) - Number(b === null)
    : Buffer.compare(Buffer.from(String(a)), Buffer.from(String(b)));
const by =
  (...names: string[]) =>
  (a, b) =>
    names
      .map((n) => (n[0] === '-' ? b[n.slice(1)] - a[n.slice(1)] : text(a[n], b[n])))
      .find(Boolean) ?? 0;
const distinct = (items) => [...new Set<string>(items)].filter((item) => item !== null).sort(text);
const counts = (items) =>
  distinct(items).map((item) => [item, items.filter((x) => x === item).length] as const);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const lower = (words: string) =>
  Array.from(words)
    .map((letter) => letter.toLowerCase().replace('ς', 'σ'))
    .join('');

function hIndex(cited: number[]) {
  let h = 0;
  while (cited.filter((count) => count >= h + 1).length >= h + 1) h++;
  return h;
}

export function isLike(value: string | null, pattern: string) {
  const fits = ([next, ...rest]: string[], letters: string[]) => {
    if (next === undefined) return letters.length === 0;
    if (next === '%')
      return fits(rest, letters) || (letters.length > 0 && fits([next, ...rest], letters.slice(1)));
    return (
      letters.length > 0 && (next === '_' || next === letters[0]) && fits(rest, letters.slice(1))
    );
  };
  const whole = pattern.includes('%') ? pattern : `%${pattern}%`;
  return value !== null && fits(Array.from(lower(whole)), Array.from(lower(value)));
}

/** By query name. An answer is undefined where the query should find nothing by that id. */
export function oracle(events: Event[], maxAuthors: number) {
  const latest = (name: string, key: string) => {
    const rows = events
      .filter(([kind]) => kind.name === name)
      .map(([kind, fields]) => kind.read({ ...fields }));
    return [
      ...new Map(rows.map((row) => [row[key], JSON.parse(JSON.stringify(row))])).values(),
    ].sort(by(key));
  };
  const articles = latest('articles', 'id').filter((row) => !row.deleted);
  const venues = latest('venues', 'name').filter((row) => !row.deleted);
  const profiles = latest('authors', 'id');

  const bylines = articles.flatMap((article) => article.authors);
  const people = distinct([...profiles, ...bylines].map(({ id }) => id))
    .map((id) => {
      const profile = profiles.find((row) => row.id === id);
      const spellings = counts(bylines.filter((row) => row.id === id).map((row) => row.name));
      const name = profile?.name ?? spellings.sort((a, b) => b[1] - a[1])[0]?.[0] ?? null;
      return { nationality: null, bio: null, ...profile, id, name };
    })
    .filter((row) => !row.deleted);

  const person = (id) => people.find((row) => row.id === id);
  const team = (article) => article.authors.flatMap(({ id }) => person(id) ?? []);
  const nations = (article) => distinct(team(article).map((row) => row.nationality));
  const written = (id) =>
    articles.filter((article) => article.authors.some((row) => row.id === id));
  const cited = ({ id }) =>
    articles.filter((row) => row.id !== id && row.references.includes(id)).length;
  const record = (name) => venues.find((row) => row.name === name);
  const typeOf = (article) => article.venueType ?? record(article.venue)?.type ?? null;
  const inVenue = (name) => articles.filter((article) => article.venue === name);
  const isVenue = (name) => (record(name) || inVenue(name).length > 0 ? true : undefined);
  const titled = (title) =>
    articles.filter((row) => row.title !== null && lower(row.title) === lower(title));
  const later = (after) =>
    articles.filter(({ year }) => after === undefined || (year !== null && year > after));
  const listed = ({ id, title, year }) => ({ id, title, year });
  const named = ({ id, name }) => ({ id, name });
  const ranked = (items, name: string, count: string, moreThan = 0) =>
    counts(items)
      .filter(([, n]) => n > moreThan)
      .map(([item, n]) => ({ [name]: item, [count]: n }))
      .sort(by(`-${count}`, name));
  const topVenues = () =>
    ranked(
      articles.map((row) => row.venue),
      'venue',
      'articles',
    );

  return {
    article({ id }) {
      const row = articles.find((article) => article.id === id);
      if (!row) return undefined;
      const { deleted: _, ...fields } = row;
      const authors = row.authors
        .filter((a) => person(a.id))
        .map((a) => ({ ...a, name: a.name ?? person(a.id).name }));
      return { ...fields, authors, venueType: typeOf(row), citations: cited(row) };
    },
    author({ id }) {
      if (!person(id)) return undefined;
      const { name, nationality, bio } = person(id);
      const own = written(id);
      const tied = own.filter((row) => row.authors.length <= maxAuthors).flatMap(team);
      const reported = own.map((row) => row.reportedCitations ?? 0);
      return {
        id,
        name,
        nationality,
        bio,
        articles: own.length,
        coauthors: distinct(tied.map((row) => row.id)).filter((other) => other !== id).length,
        citations: sum(own.map(cited)),
        hIndex: hIndex(own.map(cited)),
        reportedCitations: sum(reported),
        reportedHIndex: hIndex(reported),
      };
    },
    venue: ({ name }) =>
      isVenue(name) && {
        name,
        type: record(name)?.type ?? null,
        city: record(name)?.city ?? null,
        articles: inVenue(name).length,
      },
    'find-authors': ({ pattern }) => people.filter((row) => isLike(row.name, pattern)).map(named),
    'authors-of': ({ article }) =>
      articles.filter(({ id }) => id === article).map((row) => team(row).map(named))[0],
    'authors-in-field': ({ field }) =>
      people
        .map((row) => ({
          ...named(row),
          articles: written(row.id).filter((a) => a.fields.includes(field)).length,
        }))
        .filter((row) => row.articles > 0)
        .sort(by('-articles', 'id')),
    'articles-of': ({ author }) => person(author) && written(author).map(listed),
    'articles-in-venue': ({ name }) => isVenue(name) && inVenue(name).map(listed),
    'find-articles': ({ pattern }) =>
      articles.filter((row) => isLike(row.title, pattern)).map(listed),
    'venue-of': ({ title }) =>
      titled(title).map((row) => ({
        id: row.id,
        title: row.title,
        venue: row.venue,
        type: typeOf(row),
      })),
    compatriots: ({ title }) =>
      people
        .filter((row) => titled(title).flatMap(nations).includes(row.nationality))
        .map((row) => ({ ...named(row), nationality: row.nationality })),
    'top-keywords': ({ nationality }) =>
      ranked(
        articles
          .filter((row) => !nationality || nations(row).includes(nationality))
          .flatMap((row) => row.keywords),
        'keyword',
        'articles',
      ),
    cities: ({ moreThan }) =>
      ranked(
        venues.map((row) => row.city),
        'city',
        'venues',
        moreThan,
      ),
    fields: ({ moreThan }) =>
      ranked(
        articles.flatMap((row) => row.fields),
        'field',
        'articles',
        moreThan,
      ),
    volumes: ({ after, moreThan }) =>
      distinct(articles.map((row) => row.venue))
        .flatMap((venue) => {
          const own = later(after)
            .filter((row) => row.venue === venue)
            .map((row) => row.volume);
          return ranked(own, 'volume', 'articles', moreThan).map((row) => ({ venue, ...row }));
        })
        .sort(by('-articles', 'venue', 'volume')),
    'top-venues': topVenues,
    'venue-years'({ venue = topVenues()[0]?.venue }) {
      if (venue === undefined) return [];
      const years = inVenue(venue).map((row) => row.year);
      return isVenue(venue) && ranked(years, 'year', 'articles').map((row) => ({ venue, ...row }));
    },
    'international-articles': ({ after, moreThan = 0 }) =>
      later(after)
        .map((row) => ({
          id: row.id,
          title: row.title,
          count: nations(row).length,
          nationalities: nations(row),
        }))
        .filter((row) => row.count > moreThan)
        .sort(by('-count', 'id')),
    'journal-authors': ({ moreThan = 0 }) =>
      people
        .map((row) => {
          const own = distinct(
            written(row.id)
              .filter((a) => typeOf(a) === 'journal')
              .map((a) => a.venue),
          );
          return { ...named(row), count: own.length, venues: own };
        })
        .filter((row) => row.count > moreThan)
        .sort(by('-count', 'id')),
    'pangram-articles': () =>
      articles
        .map((row) => ({
          id: row.id,
          title: row.title,
          authors: team(row)
            .flatMap((a) => a.name ?? [])
            .sort(text),
        }))
        .filter((row) =>
          Array.from('abcdefghijklmnopqrstuvwxyz').every((letter) =>
            lower(row.authors.join()).includes(letter),
          ),
        ),
    affiliated: ({ pattern }) =>
      articles
        .flatMap(({ id, title, authors }) =>
          authors
            .filter((a) => person(a.id) && isLike(a.org, pattern))
            .map((a) => ({ id, title, author: a.id, name: person(a.id).name, org: a.org })),
        )
        .sort(by('title', 'name', 'id', 'author')),
  };
}
