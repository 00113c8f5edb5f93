/**
 * Kinds, views and queries as users hold them: a name, and types for the compiler to carry. What
 * else is in them is ours, and so is free to change.
 */
import { UsageError } from '../core/errors.ts';

declare const types: unique symbol;

/** Only Tailrace can make one. */
export interface Opaque<Types> {
  readonly [types]: Types;
}

/** A table of this kind holds `Row`s, and `publish` takes `Event`s. */
export interface Kind<Row = unknown, Event = Partial<Row>> extends Opaque<{
  row: Row;
  event: Event;
}> {
  readonly name: string;
}

export interface View extends Opaque<'view'> {
  readonly name: string;
}

export interface Query<Input = never, Result = unknown> extends Opaque<(input: Input) => Result> {
  readonly name: string;
}

/** A name goes into commands, routes, topics and keys, so it keeps to what they all allow. */
export function checkName(what: string, name: unknown): void {
  if (typeof name === 'string' && /^[a-z][a-z\d-]{0,63}$/.test(name)) return;
  throw new UsageError(
    `${JSON.stringify(name)} cannot name a ${what}; use lower-case letters, digits and hyphens`,
  );
}
