/** From the ids in a view to the rows of an answer. A row that has gone meanwhile is left out. */
import { NotFound } from '../../../../core/errors.ts';
import { compareText } from '../../../../core/store/order.ts';
import { inPages, topPaged } from '../../../../core/store/paging.ts';
import type { Range, Reader, Scored } from '../../../../core/store/store.ts';
import type { Table } from '../../../../core/views/table.ts';
import type { Article } from '../../../../schemas/bibliography.ts';
import { keys } from '../keys.ts';
import { articles, authors } from '../tables.ts';

export interface NamedAuthor {
  id: string;
  name: string | null;
}

export type ListedArticle = Pick<Article, 'id' | 'title' | 'year'>;

/** `shape` keeps what is wanted, so that no more than a page of whole rows is held. */
export function rowsOf<Row, Shaped>(
  views: Reader,
  table: Table<Row>,
  ids: readonly string[],
  shape: (row: Row, id: string) => Shaped,
): Promise<Shaped[]> {
  return inPages(ids, async (page) =>
    (await table.read(views, page)).flatMap((row, i) =>
      row === undefined ? [] : [shape(row, page[i]!)],
    ),
  );
}

/** As `rowsOf`, for the members of a sorted set. */
export function scoredRows<Row, Shaped>(
  views: Reader,
  table: Table<Row>,
  scored: readonly Scored[],
  shape: (row: Row, score: number, id: string) => Shaped,
): Promise<Shaped[]> {
  const scores = new Map(scored.map(({ member, score }) => [member, score]));
  return rowsOf(views, table, [...scores.keys()], (row, id) => shape(row, scores.get(id)!, id));
}

export function listArticles(views: Reader, ids: readonly string[]): Promise<ListedArticle[]> {
  return rowsOf(views, articles, ids, ({ id, title, year }) => ({ id, title, year }));
}

/** Leaves out those who are deleted or unknown. */
export function nameAuthors(views: Reader, ids: readonly string[]): Promise<NamedAuthor[]> {
  return rowsOf(views, authors, ids, ({ id, name }) => ({ id, name }));
}

/** The name of everyone who wrote one of these articles and has not been deleted. */
export async function namesIn(
  views: Reader,
  written: readonly { authors: readonly { id: string }[] }[],
): Promise<Map<string, string | null>> {
  const ids = new Set(written.flatMap(({ authors }) => authors.map(({ id }) => id)));
  return new Map((await nameAuthors(views, [...ids])).map(({ id, name }) => [id, name]));
}

export async function requireRow<Row>(
  views: Reader,
  table: Table<Row>,
  noun: string,
  id: string,
): Promise<Row> {
  const [row] = await table.read(views, [id]);
  if (row === undefined) throw new NotFound(`there is no ${noun} ${JSON.stringify(id)}`);
  return row;
}

export async function membersOf(views: Reader, key: string, range?: Range): Promise<string[]> {
  return (await topPaged(views, key, range)).map(({ member }) => member);
}

/** The years that have articles. */
export async function yearsAfter(views: Reader, after = -Infinity): Promise<number[]> {
  return (await membersOf(views, keys.years)).map(Number).filter((year) => year > after);
}

/** Alphabetical, with what is missing last. */
export function compareNames(a: string | null, b: string | null): number {
  return a === null || b === null ? Number(a === null) - Number(b === null) : compareText(a, b);
}
