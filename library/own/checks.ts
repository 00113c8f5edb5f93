/** Checks on what a user's function gives us. Each throws, for `attempt` to catch. */
import { inspect } from 'node:util';
import { MAX_NESTING } from '../../core/limits.ts';

/** What a function returned, unless that is a promise, whose failure must not end the process. */
export function immediate<Result>(result: Result): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new TypeError('the function cannot be async');
}

/** Rows are compared by their properties, in which a Map, a Set or a Date shows no change. */
export function plain<Row>(row: Row, depth = 0): Row {
  if (typeof row !== 'object' || row === null) return row;
  const prototype: unknown = Object.getPrototypeOf(immediate(row));
  if (!Array.isArray(row) && prototype !== Object.prototype && prototype !== null)
    throw refusal('a row must be JSON', row);
  if (depth === MAX_NESTING) throw new TypeError(`a row nests over ${MAX_NESTING} deep`);
  for (const part of Object.values(row)) plain(part, depth + 1);
  return row;
}

/** As the store will hold it, where half of a surrogate pair becomes U+FFFD. */
export function text(what: string, value: unknown): string {
  if (typeof value !== 'string') throw refusal(`${what} must be text`, value);
  return value.toWellFormed();
}

export function list<Item>(what: string, value: readonly Item[]): readonly Item[] {
  if (!Array.isArray(immediate(value))) throw refusal(`${what} must be a list`, value);
  return [...value];
}

export function refusal(rule: string, value: unknown): TypeError {
  return new TypeError(`${rule}, not ${show(value)}`);
}

export function show(value: unknown): string {
  return inspect(value, {
    depth: 1,
    maxArrayLength: 5,
    maxStringLength: 60,
    breakLength: Infinity,
  });
}
