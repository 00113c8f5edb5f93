/**
 * OpenAlex's works, authors and sources, from the first snapshots to today's API. An id is a URL whose
 * first letter after the host says what it names.
 */
import { BadEvent } from '../../../core/errors.ts';
import type { Kind } from '../../../core/events/kind.ts';
import { articles, authors, venues } from '../../../schemas/bibliography.ts';
import { isObject, type JsonObject } from '../json/parse.ts';
import type { Shape } from '../json/shape.ts';
import { abstractOf, bareDoi, bareOrcid, mapList, objectOf } from './values.ts';

/** The types of sources, and those of early works, whose `host_venue` had none that says as much. */
const VENUE_TYPES = new Map<unknown, string>([
  ['journal', 'journal'],
  ['journal-article', 'journal'],
  ['conference', 'conference'],
  ['proceedings-article', 'conference'],
  ['book series', 'book'],
  ['ebook platform', 'book'],
  ['book-chapter', 'book'],
  ['repository', 'other'],
  ['other', 'other'],
]);

export const openAlexShapes: readonly Shape[] = [
  entity('W', articles, (work) => {
    const source = objectOf(objectOf(work.primary_location).source ?? work.host_venue);
    const biblio = objectOf(work.biblio);
    const type = VENUE_TYPES.get(source.type) ?? VENUE_TYPES.get(work.type);
    return {
      id: work.id,
      title: work.title ?? work.display_name,
      kind: work.type,
      year: work.publication_year,
      authors: mapList(work.authorships, authorshipOf),
      venue: source.display_name,
      venueType: source.display_name ? type : null,
      volume: biblio.volume,
      issue: biblio.issue,
      publisher: source.host_organization_name ?? source.publisher,
      pageStart: biblio.first_page,
      pageEnd: biblio.last_page,
      doi: bareDoi(work.doi),
      abstract: abstractOf(work.abstract_inverted_index),
      keywords: mapList(work.keywords, nameOf),
      fields: mapList(work.concepts ?? work.topics, nameOf),
      references: work.referenced_works,
      reportedCitations: work.cited_by_count,
    };
  }),
  entity('A', authors, (author) => ({
    id: author.id,
    name: author.display_name,
    orcid: bareOrcid(author.orcid),
    sourceArticles: author.works_count,
    sourceCitations: author.cited_by_count,
  })),
  entity('SV', venues, (source) => ({
    name: source.display_name,
    type: VENUE_TYPES.get(source.type),
  })),
];

function entity(letters: string, kind: Kind, fieldsOf: (record: JsonObject) => JsonObject): Shape {
  const pattern = new RegExp(String.raw`^https://openalex\.org/[${letters}]\d`);
  const fits = ({ id }: JsonObject): boolean => typeof id === 'string' && pattern.test(id);
  return {
    origin: 'OpenAlex',
    kind,
    fits,
    isMarked: (record) => Object.keys(record).some((field) => !kind.fields.includes(field)),
    read(record) {
      if (!fits(record))
        throw new BadEvent(`the id is not one that OpenAlex gives to ${kind.name}`);
      return kind.read(fieldsOf(record));
    },
  };
}

/** Null for an entry that names nobody. */
function authorshipOf(entry: unknown): JsonObject | null {
  const authorship = objectOf(entry);
  const author = objectOf(authorship.author);
  const name = author.display_name || authorship.raw_author_name;
  if (!author.id && !name) return null;
  const org =
    joined(mapList(authorship.institutions, nameOf)) ||
    joined(authorship.raw_affiliation_strings) ||
    authorship.raw_affiliation_string;
  return { id: author.id, name, org };
}

function nameOf(entry: unknown): unknown {
  return isObject(entry) ? (entry.display_name ?? entry.keyword) : entry;
}

function joined(names: unknown): string {
  return Array.isArray(names) ? names.filter((name) => typeof name === 'string').join('; ') : '';
}
