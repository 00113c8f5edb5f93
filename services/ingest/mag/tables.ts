/**
 * The tables of the Microsoft Academic Graph. They have no headers, so a file's name tells its
 * table, and its number of columns tells the release.
 */
import type { Kind } from '../../../core/events/kind.ts';
import { articles, authors, venues } from '../../../schemas/bibliography.ts';

export type TableName = keyof typeof TABLES;

/** A row's cells by their columns' names. */
export type Cells = Partial<Record<string, string>>;

export interface Table {
  /** The kind of event that each of its rows is, if any. Every table also goes into articles. */
  kind?: Kind;
  /** The columns in each release, with `-` for those that are not used. */
  layouts: readonly (readonly string[])[];
}

const PAPER = 'id - doi type - title book year -';
const PLACE = 'publisher journal series - volume issue firstPage lastPage - citations -';
const layouts = (...lists: string[]): string[][] => lists.map((list) => list.split(' '));
const named = (...widths: number[]): string[][] =>
  layouts(...widths.map((width) => `id - - name${' -'.repeat(width - 4)}`));

export const TABLES = {
  Papers: {
    kind: articles,
    layouts: layouts(
      `${PAPER} ${PLACE} -`,
      `${PAPER} ${PLACE} venue - -`,
      `${PAPER} - ${PLACE} venue - - - -`,
    ),
  },
  Authors: {
    kind: authors,
    layouts: layouts('id - - name - papers citations -', 'id - - name - papers - citations -'),
  },
  PaperAuthorAffiliations: {
    layouts: layouts(
      'id author affiliation position org',
      'id author affiliation position name org',
    ),
  },
  PaperReferences: { layouts: layouts('id reference') },
  PaperFieldsOfStudy: { layouts: layouts('id field score', 'id field score -') },
  Journals: { kind: venues, layouts: named(10, 11) },
  ConferenceSeries: { kind: venues, layouts: named(7, 8) },
  FieldsOfStudy: { layouts: named(9, 10) },
  Affiliations: { layouts: named(10, 11, 12, 13, 14) },
} satisfies Record<string, Table>;

/** The dump's other tables. Most are rows of numbers, which must not pass for ratings or links. */
export const UNUSED_TABLES: readonly string[] = [
  'AuthorExtendedAttributes',
  'ConferenceInstances',
  'EntityRelatedEntities',
  'FieldOfStudyChildren',
  'FieldOfStudyExtendedAttributes',
  'PaperAbstractsInvertedIndex',
  'PaperCitationContexts',
  'PaperExtendedAttributes',
  'PaperLanguages',
  'PaperMeSH',
  'PaperRecommendations',
  'PaperResources',
  'PaperUrls',
  'RelatedFieldOfStudy',
];

export function columnsOf(table: TableName, width: number): string[] | undefined {
  return TABLES[table].layouts.find(({ length }) => length === width);
}

export function cellsOf(columns: readonly string[], values: readonly string[]): Cells {
  const cells: Cells = {};
  columns.forEach((column, i) => {
    if (column !== '-') cells[column] = values[i]!.trim() || undefined;
  });
  return cells;
}
