import { defer, type Observable } from 'rxjs';
import { Connection } from '../core/connection.ts';
import type { Kind } from '../core/events/kind.ts';
import type { Query } from '../core/queries/query.ts';
import type { Lag } from '../core/runtime/lag.ts';
import { loadSettings } from '../core/settings.ts';
import type { ShippedKind } from '../schemas/kinds.ts';
import { Catalog, type ShippedQuery } from './catalog.ts';
import { Client, type PublishOptions } from './client.ts';

/** Each is as the command's flag, and falls back on the same variable and config file. */
export interface ConnectOptions {
  config?: string;
  data?: string;
  kafka?: string;
  redis?: string;
  namespace?: string;
  topicPrefix?: string;
}

/** A kind or query of ours goes by its name, and one of the user's own by its definition. */
type KindRef = ShippedKind['name'] | Kind;
type QueryRef = ShippedQuery['name'] | Query;
type Resolved<Ref, Shipped> = Ref extends string ? Extract<Shipped, { name: Ref }> : Ref;

type EventFor<Ref> = Resolved<Ref, ShippedKind> extends { input?: infer Input } ? Input : never;
type InputFor<Ref> = Resolved<Ref, ShippedQuery> extends Query<infer Input> ? Input : never;
type ResultFor<Ref> =
  Resolved<Ref, ShippedQuery> extends Query<never, infer Result> ? Result : never;
/** The parameters may be left out when none of them is required. */
type Arguments<Input> =
  Record<never, never> extends Input ? [parameters?: Input] : [parameters: Input];

export interface Tailrace {
  /** Publishes one event or a list: all of them or, if one is bad, none. */
  publish<K extends KindRef>(
    kind: K,
    events: EventFor<K> | readonly EventFor<K>[],
    options?: PublishOptions,
  ): Promise<void>;
  /** Rejects with `NotFound` for an id that no view holds. */
  query<Q extends QueryRef>(query: Q, ...rest: Arguments<InputFor<Q>>): Promise<ResultFor<Q>>;
  /** The result now, and again whenever it changes: null while there is no such id. */
  watch<Q extends QueryRef>(
    query: Q,
    ...rest: Arguments<InputFor<Q>>
  ): Observable<ResultFor<Q> | null>;
  lag(): Promise<Lag[]>;
  /** Completes every watch, and lets the process exit. */
  close(): Promise<void>;
}

/** Servers are reached on first use: a program that only queries never touches Kafka. */
export async function connect(options: ConnectOptions = {}): Promise<Tailrace> {
  const settings = await loadSettings(options);
  const catalog = await Catalog.load(settings);
  const connection = new Connection(settings);
  const client = await Client.open(connection, catalog);
  const kindOf = (kind: KindRef) => (typeof kind === 'string' ? catalog.kind(kind) : kind);
  const queryOf = (query: QueryRef) =>
    (typeof query === 'string' ? client.query(query) : query) as Query<unknown, never>;

  return {
    async publish(kind, events, options) {
      await client.publish(kindOf(kind), Array.isArray(events) ? events : [events], options);
    },
    query: async (query, ...[parameters]) => client.ask(queryOf(query), parameters ?? {}),
    watch: (query, ...[parameters]) => defer(() => client.watch(queryOf(query), parameters ?? {})),
    lag: () => client.lag(),
    close: () => client.close().finally(() => connection.close()),
  };
}
