import { defer, type Observable } from 'rxjs';
import { Connection } from '../core/connection.ts';
import { UsageError } from '../core/errors.ts';
import type { Query as Runnable } from '../core/queries/query.ts';
import type { Lag } from '../core/runtime/tasks/lag.ts';
import { loadSettings } from '../core/settings.ts';
import { Catalog, type ShippedQuery } from './catalog.ts';
import { Client, type PublishOptions } from './client.ts';
import type { Kind, Query } from './definitions.ts';
import type { KindNamed } from './shipped-kinds.ts';

/** Each is as the command's flag, and falls back on the same variable and config file. */
export interface ConnectOptions {
  config?: string;
  data?: string;
  kafka?: string;
  redis?: string;
  schemaRegistry?: string;
  namespace?: string;
  topicPrefix?: string;
  /** Such as `0.5..5`. */
  ratingScale?: string;
}

type QueryNamed = {
  [Q in ShippedQuery as Q['name']]: Q extends Runnable<infer Input, infer Result>
    ? Query<Input, Result>
    : never;
};

/** A kind or query of ours goes by its name, and one of the user's own by its definition. */
type KindRef = keyof KindNamed | Kind<unknown, unknown>;
type QueryRef = keyof QueryNamed | Query;
type Resolved<Ref, Named> = Ref extends keyof Named ? Named[Ref] : Ref;

type EventFor<Ref> = Resolved<Ref, KindNamed> extends Kind<unknown, infer Event> ? Event : never;
type InputFor<Ref> = Resolved<Ref, QueryNamed> extends Query<infer Input> ? Input : never;
type ResultFor<Ref> = Resolved<Ref, QueryNamed> extends Query<never, infer Result> ? Result : never;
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
  /** Lets the calls under way finish, completes every watch, and lets the process exit. */
  close(): Promise<void>;
}

/** Servers are reached on first use: a program that only queries never touches Kafka. */
export async function connect(options: ConnectOptions = {}): Promise<Tailrace> {
  const settings = await loadSettings(options);
  const catalog = await Catalog.load(settings);
  const connection = new Connection(settings);
  const client = await Client.open(connection, catalog);
  const kindOf = (kind: KindRef) =>
    typeof kind === 'string' ? catalog.kind(kind) : (kind as never);
  const queryOf = (query: QueryRef) =>
    (typeof query === 'string' ? client.query(query) : query) as Runnable<unknown, never>;

  const calls = new Set<Promise<unknown>>();
  let closed: Promise<void> | undefined;

  /** A call after `close` would open a connection that nothing closes. */
  function open(): Client {
    if (closed) throw new UsageError('this connection is closed; call connect() for another');
    return client;
  }

  async function call<T>(work: (client: Client) => Promise<T>): Promise<T> {
    const done = work(open());
    calls.add(done);
    return done.finally(() => calls.delete(done));
  }

  return {
    publish: (kind, events, options) =>
      call((to) => to.publish(kindOf(kind), Array.isArray(events) ? events : [events], options)),
    query: (query, ...[parameters]) => call((to) => to.ask(queryOf(query), parameters ?? {})),
    watch(query, ...[parameters]) {
      // The caller may go on to change its object, as a loop over ids does.
      const asked = structuredClone(parameters ?? {});
      return defer(() => open().watch(queryOf(query), asked));
    },
    lag: () => call((to) => to.lag()),
    close: () =>
      (closed ??= Promise.allSettled(calls)
        .then(() => client.close())
        .finally(() => connection.close())),
  };
}
