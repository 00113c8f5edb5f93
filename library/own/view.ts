/**
 * What a user's own view is written with. The types leave out whatever is not promised to last.
 */
import { UsageError } from '../../core/errors.ts';
import type { Contributions } from '../../core/store/contributions.ts';
import { checkName, type Kind, type Opaque, type View } from '../definitions.ts';
import { record } from './contributions.ts';
import type { OwnView } from './processor.ts';
import { OwnTable } from './table.ts';

/** Rows by id. Rows, and a group's values, are JSON; a rule must be pure, and not change them. */
export interface Table<Row> extends Opaque<{ table: Row }> {
  /** Changes each row, or leaves it out by returning undefined. */
  map<Mapped>(rule: (row: Row, id: string) => Mapped | undefined): Table<Mapped>;
  /**
   * Joins each row to the rows of `other` whose ids it refers to: undefined for those that are not
   * there yet. `name` is unique among the view's joins and groups.
   */
  join<Other, Joined>(
    name: string,
    other: Table<Other>,
    references: (row: Row) => readonly string[],
    rule: (row: Row, others: (Other | undefined)[]) => Joined | undefined,
  ): Table<Joined>;
  /** A row for each key: its distinct values in order, and how many times each was given. */
  group<Value>(
    name: string,
    entries: (row: Row, id: string) => readonly (readonly [key: string, value: Value])[],
  ): Table<{ value: Value; count: number }[]>;
}

/** The rows of a kind that have been put, and not deleted since. */
export function table<Row>(kind: Kind<Row, unknown>): Table<Row> {
  return OwnTable.of(kind as never) as never;
}

/** Lines up tables that share ids. There is a row for every id that any of them has. */
export function combine<Rows extends Record<string, unknown>>(tables: {
  [Name in keyof Rows]: Table<Rows[Name]>;
}): Table<Partial<Rows>> {
  return OwnTable.combine(tables as never) as never;
}

export function defineView<Row>(definition: {
  /** Also the name of the processor that keeps it. */
  name: string;
  /** Raise it when the rule changes, and the view is rebuilt. 1 unless given. */
  version?: number;
  from: Table<Row>;
  /**
   * What one row puts into the store. It must be pure: when the row changes or goes, this runs on
   * the old row to find what to take away. If it throws, the row gives nothing, and is a reject.
   */
  contribute(this: void, row: Row, to: Contributions, id: string): void;
}): View {
  const { name, version = 1, from, contribute } = definition;
  checkName('view', name);
  if (!Number.isSafeInteger(version))
    throw new UsageError(`${name}: "version" must be a whole number`);
  if (!(from instanceof OwnTable)) throw new UsageError(`${name}: "from" must be a table`);
  if (typeof contribute !== 'function')
    throw new UsageError(`${name}: "contribute" must be a function`);
  const calls = from.step('contribute', (row, id) =>
    record((to) => contribute(row as Row, to, id)),
  );
  return { name, version, calls } satisfies OwnView as never;
}
