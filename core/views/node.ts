import type { Kind } from '../events/kind.ts';
import type { Reader } from '../store/store.ts';
import type { Round } from './round.ts';
import type { RowCache } from './row-cache.ts';

/** Undefined stands for no row. */
export interface Change<Row> {
  before: Row | undefined;
  after: Row | undefined;
}

/** The rows that have been written. */
export interface Past {
  readonly stored: Reader;
  readonly cache: RowCache;
}

/**
 * How one table follows a batch of events. Only sources, groups and joins' indexes are stored. Any
 * other row is worked out from those when it is needed, both as it was and as it will be.
 */
export interface Node<Row> {
  readonly parents: readonly Node<unknown>[];
  /** Where it keeps state, if it does. No two nodes of a processor may have the same. */
  readonly stores?: string;
  /** The events that it takes, if it is a source. */
  readonly kind?: Kind;

  /** The rows that the round's events change. Ask through `Round.changes`, which asks only once. */
  changes(round: Round): Promise<Map<string, Change<Row>>>;
  /** Rows as they are stored, which in a round is as they were before it. */
  before(past: Past, ids: readonly string[]): Promise<(Row | undefined)[]>;
}

/** Notes a change, unless it is none. */
export function note<Row>(
  changes: Map<string, Change<Row>>,
  id: string,
  before: Row | undefined,
  after: Row | undefined,
): void {
  if (!same(before, after)) changes.set(id, { before, after });
}

/** Equality of JSON values. Node's own is several times slower, for cases that JSON lacks. */
function same(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Array.isArray(a) || Array.isArray(b)) {
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
    return a.every((item, i) => same(item, b[i]));
  }
  const [x, y] = [a as Record<string, unknown>, b as Record<string, unknown>];
  const names = Object.keys(x);
  return names.length === Object.keys(y).length && names.every((name) => same(x[name], y[name]));
}
