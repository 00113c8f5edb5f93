/**
 * What an author's figures and ties are worked out from. They are not stored: an article with ten
 * references would move the h-index of some thirty authors, and one with n authors would tie n²
 * pairs. Reading them costs a few round trips, for one author or for a whole level of a network.
 */
import { inPages, readEach, topPaged } from '../../../core/store/paging.ts';
import type { Reader } from '../../../core/store/store.ts';
import { keys, UNDATED } from './keys.ts';
import { articles, profiles } from './tables.ts';

export interface Citations {
  total: number;
  /** By the citing article's year. Those that have none are only in the total. */
  byYear: Map<number, number>;
}

export interface Work {
  id: string;
  year: number | null;
  /** The authors whom it ties together: those not deleted, or none if it has too many. */
  team: string[];
  citations: Citations;
  reportedCitations: number | null;
}

/** The ids of each author's articles. Whether the author has been deleted is not asked. */
export function articlesOfEach(views: Reader, authors: readonly string[]): Promise<string[][]> {
  return readEach(authors, async (author) =>
    (await topPaged(views, keys.articlesOf(author))).map(({ member }) => member),
  );
}

export async function citationsOf(views: Reader, article: string): Promise<Citations> {
  const citations: Citations = { total: 0, byYear: new Map() };
  for (const [year, count] of await views.hash(keys.citations(article))) {
    citations.total += Number(count);
    if (year !== UNDATED) citations.byYear.set(Number(year), Number(count));
  }
  return citations;
}

/** Leaves out the ids that are no article's. */
export function readWorks(views: Reader, ids: readonly string[]): Promise<Work[]> {
  return inPages(ids, (page) => readPage(views, page));
}

/** The largest h such that h of the counts are at least h. */
export function hIndex(citations: readonly number[]): number {
  return citations.toSorted((a, b) => b - a).filter((count, i) => count > i).length;
}

async function readPage(views: Reader, ids: string[]): Promise<Work[]> {
  const [rows, crowded, citations] = await Promise.all([
    articles.read(views, ids),
    views.scores(keys.crowded, ids),
    readEach(ids, (id) => citationsOf(views, id)),
  ]);
  const teams = rows.map((row, i) => (row && !crowded[i] ? row.authors.map(({ id }) => id) : []));
  const known = await profiles.read(views, [...new Set(teams.flat())]);
  const deleted = new Set(known.flatMap((profile) => (profile?.deleted ? profile.id : [])));

  return rows.flatMap((row, i) => {
    if (!row) return [];
    const { id, year, reportedCitations } = row;
    const team = teams[i]!.filter((author) => !deleted.has(author));
    return { id, year, team, citations: citations[i]!, reportedCitations };
  });
}
