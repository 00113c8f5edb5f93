/**
 * A table is a set of rows by id. The first tables are the kinds of event, each holding the latest
 * row for every identity; the rest are derived from those by pure functions. A table says only what
 * it is. How a change flows through it is the business of its node, in the files beside this one.
 */
import type { Kind } from '../events/kind.ts';
import type { Reader } from '../store/store.ts';
import { CombineNode } from './combine.ts';
import { GroupNode, type Counted } from './group.ts';
import { JoinNode } from './join.ts';
import { MapNode } from './map.ts';
import type { Node } from './node.ts';
import { RowCache } from './row-cache.ts';
import { SourceNode, type SourceOptions } from './source.ts';

/** Rows, and a group's values, are JSON. A function that is given one must not change it. */
export class Table<Row> {
  /** @internal */
  readonly node: Node<Row>;

  /** @internal */
  constructor(node: Node<Row>) {
    this.node = node;
  }

  /**
   * Changes each row, or leaves it out by returning undefined. A change that makes no difference to
   * the result stops here, so narrow a table to what is needed before joining to it.
   */
  map<Mapped>(rule: (row: Row, id: string) => Mapped | undefined): Table<Mapped> {
    return new Table(new MapNode(this.node, rule));
  }

  /**
   * Joins each row to the rows of another table that it refers to: undefined for those that are not
   * there yet. When one of those changes, the rule runs again for every row that refers to it.
   * `name` names the index of references, and is unique within a processor.
   */
  join<Other, Joined>(
    name: string,
    other: Table<Other>,
    references: (row: Row) => readonly string[],
    rule: (row: Row, others: (Other | undefined)[]) => Joined | undefined,
  ): Table<Joined>;
  /** @internal The index is a view too: under each id's key, a sorted set of those that refer to it. */
  join<Other, Joined>(
    keyOf: (id: string) => string,
    other: Table<Other>,
    references: (row: Row) => readonly string[],
    rule: (row: Row, others: (Other | undefined)[]) => Joined | undefined,
  ): Table<Joined>;
  join<Other, Joined>(
    index: string | ((id: string) => string),
    other: Table<Other>,
    references: (row: Row) => readonly string[],
    rule: (row: Row, others: (Other | undefined)[]) => Joined | undefined,
  ): Table<Joined> {
    return new Table(new JoinNode(index, this.node, other.node, references, rule));
  }

  /**
   * Gathers values under keys. The result has a row for each key: its distinct values, and how many
   * times each was given. They are in the order of their JSON, so 10 comes before 9. Map over that
   * for what no single row decides, such as a median.
   * `name` names the stored groups, and is unique within a processor.
   */
  group<Value>(
    name: string,
    entries: (row: Row, id: string) => readonly (readonly [key: string, value: Value])[],
  ): Table<Counted<Value>[]> {
    return new Table(new GroupNode(name, this.node, entries));
  }

  /**
   * For queries: the rows with these ids, worked out from what is stored. Some view of the
   * processor must depend on the sources and groups that this table comes from.
   * @internal
   */
  read(views: Reader, ids: readonly string[]): Promise<(Row | undefined)[]> {
    return this.node.before({ stored: views, cache: new RowCache() }, ids);
  }
}

const sources = new WeakMap<Kind, Table<unknown>>();

/** The rows of a kind that have been put and not deleted since. It is always the same table. */
export function table<Event extends object>(kind: Kind<Event>): Table<Event>;
/** @internal With options it is a new table each time, so make it once and share it. */
export function table<Event extends object>(
  kind: Kind<Event>,
  options: SourceOptions,
): Table<Event>;
export function table<Event extends object>(
  kind: Kind<Event>,
  options?: SourceOptions,
): Table<Event> {
  if (options) return new Table(new SourceNode(kind, options));
  if (!sources.has(kind)) sources.set(kind, new Table(new SourceNode(kind)));
  return sources.get(kind) as Table<Event>;
}

/** Lines up tables that share ids. There is a row for every id that any of them has. */
export function combine<Rows extends Record<string, unknown>>(tables: {
  [Name in keyof Rows]: Table<Rows[Name]>;
}): Table<Partial<Rows>> {
  const nodes = Object.entries<Table<unknown>>(tables).map(
    ([name, { node }]) => [name, node] as const,
  );
  return new Table(new CombineNode(new Map(nodes)) as Node<Partial<Rows>>);
}
