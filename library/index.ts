/** The package's public interface. Whatever is exported here keeps working in every later release. */
export { connect, type ConnectOptions, type Tailrace } from './connect.ts';
export type { PublishOptions } from './client.ts';
export type { Lag } from '../core/runtime/lag.ts';
export { BadEvent, Failure, NotFound, Unavailable, UsageError } from '../core/errors.ts';

export { defineView, type View } from '../core/views/view.ts';
export { combine, table, type Table } from '../core/views/table.ts';
export type { Contributions } from '../core/store/contributions.ts';
export { defineQuery, parameter } from './own-query.ts';
export type { Query } from '../core/queries/query.ts';
export { defineKind } from './own-kind.ts';
export type { Kind } from '../core/events/kind.ts';
export { kindsByName as kinds } from '../schemas/kinds.ts';
