/**
 * AMiner's citation data from v10 to v14, and the MongoDB collections of articles, authors and venues
 * that people derive from it. The versions rename and nest fields but never contradict each other, so
 * one reading serves them all. A field that already has its event's name passes through.
 */
import { BadEvent } from '../../../core/errors.ts';
import { articles, authors, venues } from '../../../schemas/bibliography.ts';
import { isObject, type JsonObject } from '../json/parse.ts';
import type { Shape } from '../json/shape.ts';
import { abstractOf, bareDoi, bareOrcid, mapList, objectOf } from './values.ts';

const origin = 'AMiner-style';

const VENUE_TYPES = new Map([
  ...['1', 'j', 'journal'].map((code) => [code, 'journal'] as const),
  ...['0', 'c', 'conference'].map((code) => [code, 'conference'] as const),
  ...['book', 'bookchapter'].map((code) => [code, 'book'] as const),
  ['other', 'other'],
]);
/** Tabs and line breaks, as Microsoft Academic escaped them. */
const ESCAPED_SPACE = /#(?:TAB|R|N)#/g;

const ARTICLE_MARKS = [
  'n_citation',
  'fos',
  'venue_raw',
  'doc_type',
  'page_start',
  'indexed_abstract',
];
const AUTHOR_MARKS = ['dob', 'articles', 'n_pubs', 'h_index'];

const article: Shape = {
  origin,
  kind: articles,
  fits: (record) =>
    hasAny(record, ['id', '_id']) &&
    !('name' in record) &&
    hasAny(record, ['authors', 'venue', 'references', 'doi', ...ARTICLE_MARKS]),
  isMarked: (record) =>
    hasAny(record, ['_id', ...ARTICLE_MARKS]) ||
    isObject(record.venue) ||
    (Array.isArray(record.authors) &&
      record.authors.some((one) => hasAny(objectOf(one), ['_id', 'idAuth']))),
  read(record) {
    if (!('title' in record) && hasAny(record, ['name', 'org', 'idAuth'])) {
      throw new BadEvent(
        'the record has the fields of an author and no title, so it is no article',
      );
    }
    const venue = isObject(record.venue) ? record.venue : { raw: record.venue };
    const name = venueNameOf(venue) ?? clean(record.venue_raw);
    const type = venueTypeOf(venue.type ?? record.venue_type) ?? venueTypeOf(record.doc_type);
    return articles.read({
      id: idOf(record),
      title: clean(record.title),
      kind: clean(record.doc_type) ?? record.kind,
      year: record.year === 0 || record.year === '0' ? null : clean(record.year),
      authors: mapList(record.authors, authorshipOf),
      editors: record.editors,
      venue: name,
      venueType: record.venueType ?? (name === null ? null : type),
      volume: clean(record.volume) ?? clean(venue.volume),
      issue: clean(record.issue) ?? clean(venue.issue),
      publisher: clean(record.publisher) ?? clean(venue.publisher),
      pageStart: clean(record.page_start) ?? record.pageStart,
      pageEnd: clean(record.page_end) ?? record.pageEnd,
      doi: bareDoi(clean(record.doi)),
      isbn: clean(record.isbn),
      abstract: clean(record.abstract) ?? clean(abstractOf(record.indexed_abstract)),
      keywords: mapList(record.keywords, clean),
      fields: mapList(record.fos ?? record.fields, (one) => clean(isObject(one) ? one.name : one)),
      references: mapList(record.references, clean),
      reportedCitations: clean(record.n_citation) ?? record.reportedCitations,
      deleted: record.deleted,
    });
  },
};

const author: Shape = {
  origin,
  kind: authors,
  fits: (record) =>
    hasAny(record, ['id', '_id', 'idAuth']) &&
    'name' in record &&
    hasAny(record, ['nationality', 'bio', 'orcid', ...AUTHOR_MARKS]),
  isMarked: (record) => hasAny(record, ['_id', 'idAuth', ...AUTHOR_MARKS]),
  read: (record) =>
    authors.read({
      id: idOf(record),
      name: clean(record.name),
      nationality: clean(record.nationality),
      bio: clean(record.bio),
      email: clean(record.email),
      orcid: bareOrcid(clean(record.orcid)),
      born: clean(record.dob) ?? record.born,
      sourceArticles: clean(record.n_pubs) ?? record.sourceArticles,
      sourceCitations: clean(record.n_citation) ?? record.sourceCitations,
      deleted: record.deleted,
    }),
};

const venue: Shape = {
  origin,
  kind: venues,
  fits: (record) => 'raw' in record && hasAny(record, ['type', 'city']),
  isMarked: (record) => hasAny(record, ['_id', 'raw']),
  read: (record) =>
    venues.read({
      name: venueNameOf(record),
      type: venueTypeOf(record.type),
      city: clean(record.city),
      deleted: record.deleted,
    }),
};

export const aminerShapes: readonly Shape[] = [article, author, venue];

/** Null for an entry that names nobody. */
function authorshipOf(entry: unknown): unknown {
  if (!isObject(entry)) return clean(entry);
  const [id, name] = [idOf(entry), clean(entry.name)];
  const org = clean(entry.org) ?? (Array.isArray(entry.orgs) ? clean(entry.orgs[0]) : null);
  return id === null && name === null ? null : { id, name, org };
}

/** MongoDB adds an `_id` of its own to a record that came with another id. */
function idOf(record: JsonObject): unknown {
  return clean(record.idAuth) ?? clean(record.id) ?? clean(record._id);
}

function venueNameOf(record: JsonObject): unknown {
  return clean(record.raw) ?? clean(record.name_d) ?? clean(record.name);
}

/** v13 has further numbers, whose meaning is not published. */
function venueTypeOf(code: unknown): string | undefined {
  if (typeof code !== 'string' && typeof code !== 'number') return undefined;
  return VENUE_TYPES.get(String(code).trim().toLowerCase());
}

/** Null for each of the ways in which the dumps say that there is no value. */
function clean(value: unknown): unknown {
  if (typeof value !== 'string') return value ?? null;
  const text = (value.includes('#') ? value.replace(ESCAPED_SPACE, ' ') : value).trim();
  return text === '' || text === 'null' ? null : text;
}

function hasAny(record: JsonObject, fields: readonly string[]): boolean {
  return fields.some((field) => field in record);
}
