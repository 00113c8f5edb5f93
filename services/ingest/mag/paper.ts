/** A paper's row and its links, as one article. */
import { BadEvent } from '../../../core/errors.ts';
import { MAX_LIST_LENGTH } from '../../../core/events/fields.ts';
import { articles, type Article } from '../../../schemas/bibliography.ts';
import { attempt, type Outcome } from '../formats/format.ts';
import { cellsOf, columnsOf, type Cells } from './tables.ts';

/** The names in the small tables, by id. */
export type Names = Record<
  'Journals' | 'ConferenceSeries' | 'FieldsOfStudy' | 'Affiliations',
  Map<string, string>
>;

/** A paper's links, as the cells that `MagJoin` keeps of each. */
interface Links {
  authors: [author: string, position: string, affiliation: string, org: string, name: string][];
  fields: [field: string, score: string][];
  references: [reference: string][];
}

export class Paper {
  readonly #links: Links = { authors: [], fields: [], references: [] };
  #tooLong: string | undefined;

  constructor(readonly id: string) {}

  /** False if the list is full, which makes the paper a reject. */
  link(list: keyof Links, cells: string[]): boolean {
    const rows: string[][] = this.#links[list];
    if (rows.length < MAX_LIST_LENGTH) return rows.push(cells) > 0;
    this.#tooLong = list;
    return false;
  }

  /** For its row in Papers.txt, once it has all its links. */
  outcome(line: number, values: string[], names: Names): Outcome {
    const read = (paper: Cells): Article => {
      if (!this.#tooLong) return articleOf(paper, this.#links, names);
      throw new BadEvent(`${this.#tooLong} has more than ${MAX_LIST_LENGTH} rows`);
    };
    const cells = cellsOf(columnsOf('Papers', values.length)!, values);
    return attempt(articles, line, values.join('\t'), read, cells);
  }
}

function articleOf(paper: Cells, links: Links, names: Names): Article {
  const fields = links.fields.toSorted(([, a], [, b]) => Number(b) - Number(a));
  return articles.read({
    id: paper.id,
    title: paper.title,
    kind: paper.type,
    year: paper.year,
    authors: authorsOf(links, names),
    ...venueOf(paper, names),
    volume: paper.volume,
    issue: paper.issue,
    publisher: paper.publisher,
    pageStart: paper.firstPage,
    pageEnd: paper.lastPage,
    doi: paper.doi,
    fields: fields.map(([field]) => names.FieldsOfStudy.get(field)),
    references: links.references.map(([reference]) => reference),
    reportedCitations: paper.citations,
  });
}

/** An author has a row for each affiliation. */
function authorsOf({ authors }: Links, names: Names): object[] {
  const byId = new Map<string, { name: string; orgs: Set<string> }>();
  const inOrder = authors.toSorted(([, a], [, b]) => Number(a) - Number(b));
  for (const [id, , affiliation, asPrinted, name] of inOrder) {
    if (!byId.has(id)) byId.set(id, { name, orgs: new Set() });
    const org = names.Affiliations.get(affiliation) ?? asPrinted;
    if (org) byId.get(id)!.orgs.add(org);
  }
  return [...byId].map(([id, { name, orgs }]) => ({ id, name, org: [...orgs].join('; ') }));
}

/** Without a venue's id, the venue as printed is often a whole citation or debris, so it is left. */
function venueOf({ journal, series, venue, book }: Cells, names: Names): object {
  if (journal) return { venue: names.Journals.get(journal) ?? venue, venueType: 'journal' };
  if (series)
    return { venue: names.ConferenceSeries.get(series) ?? venue, venueType: 'conference' };
  return book ? { venue: book, venueType: 'book' } : {};
}
