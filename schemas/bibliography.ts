import * as field from '../core/events/fields.ts';
import { defineKind, type EventOf } from '../core/events/kind.ts';

export interface Authorship {
  id: string;
  name: string | null;
  org: string | null;
}

const label = field.optional(field.label);
const text = field.optional(field.text);
const count = field.optional(field.count);
const venueType = field.optional(field.oneOf('journal', 'conference', 'book', 'other'));

/** A venue has no id but its name. */
export const venueName: field.Field<string> = (value, name) =>
  field.id(field.label(value, name), name);

/** A name alone will do, and stands in for a missing id. */
const authorship: field.Field<Authorship> = (value, list) => {
  const given = (typeof value === 'object' ? value : { name: value }) as Record<string, unknown>;
  const name = label(given.name, `${list}: name`);
  const id = field.id(text(given.id, `${list}: id`) ?? name, `${list}: id or name`);
  return { id, name, org: label(given.org, `${list}: org`) };
};

export const articles = defineKind({
  name: 'articles',
  schema: new URL('articles.avsc', import.meta.url),
  fields: {
    id: field.id,
    title: label,
    kind: label,
    year: field.optional(field.integer(-9999, 9999)),
    authors: field.listOf(authorship, ({ id }) => id),
    editors: field.listOf(field.label),
    venue: field.optional(venueName),
    venueType,
    volume: label,
    issue: label,
    publisher: label,
    pageStart: label,
    pageEnd: label,
    doi: text,
    isbn: text,
    abstract: text,
    keywords: field.listOf(field.keyword),
    fields: field.listOf(field.keyword),
    references: field.listOf(field.id),
    reportedCitations: count,
    deleted: field.flag,
  },
  identity: ['id'],
});

export const authors = defineKind({
  name: 'authors',
  schema: new URL('authors.avsc', import.meta.url),
  fields: {
    id: field.id,
    name: label,
    nationality: label,
    bio: text,
    email: text,
    orcid: text,
    born: label,
    sourceArticles: count,
    sourceCitations: count,
    deleted: field.flag,
  },
  identity: ['id'],
});

export const venues = defineKind({
  name: 'venues',
  schema: new URL('venues.avsc', import.meta.url),
  fields: { name: venueName, type: venueType, city: label, deleted: field.flag },
  identity: ['name'],
});

export type Article = EventOf<typeof articles>;
export type Author = EventOf<typeof authors>;
export type Venue = EventOf<typeof venues>;
