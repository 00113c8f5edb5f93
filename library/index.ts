/** The package's public interface. Whatever is exported here keeps working in every later release. */
export { connect, type ConnectOptions, type Tailrace } from './connect.ts';
export type { PublishOptions } from './client.ts';
export type { Lag } from '../core/runtime/tasks/lag.ts';
export { BadEvent, Failure, NotFound, Unavailable, UsageError } from '../core/errors.ts';

export type { Kind, Query, View } from './definitions.ts';
export { combine, defineView, table, type Table } from './own/view.ts';
export type { Contributions } from '../core/store/contributions.ts';
export { defineQuery, parameter } from './own/query.ts';
export { defineKind } from './own/kind.ts';
export { kinds } from './shipped-kinds.ts';
