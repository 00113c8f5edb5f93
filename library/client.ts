/** A pipeline as a long-lived program uses it. The library and the HTTP service are both this. */
import { setMaxListeners } from 'node:events';
import { defer, switchMap, takeUntil, type Observable } from 'rxjs';
import type { Connection } from '../core/connection.ts';
import { Unavailable } from '../core/errors.ts';
import type { Kind } from '../core/events/kind.ts';
import { Sender } from '../core/events/sender.ts';
import type { Position } from '../core/log/log.ts';
import type { Export } from '../core/queries/export.ts';
import type { Query } from '../core/queries/query.ts';
import { Watches } from '../core/queries/watches.ts';
import { Control } from '../core/runtime/control/control.ts';
import { checkVersion, isOutdated } from '../core/runtime/control/layout.ts';
import { aborted } from '../core/runtime/operators.ts';
import type { Processor } from '../core/runtime/processor.ts';
import { measureLag, type Lag } from '../core/runtime/tasks/lag.ts';
import { waitForViews, type WaitOptions } from '../core/runtime/tasks/wait.ts';
import { Crew, untilAborted } from '../core/runtime/workers/crew.ts';
import type { Store } from '../core/store/store.ts';
import { named, type Catalog } from './catalog.ts';
import { countRejects, listRejects, type Reject, type RejectCounts } from './rejects.ts';

const TRUST_MS = 1000;

export interface PublishOptions {
  /** Resolves only once the views include the events. With the embedded log it always does. */
  wait?: boolean;
  /** Gives up waiting after this many seconds without progress; 60 unless given. */
  timeout?: number;
}

export class Client {
  private readonly sender: Sender;
  private readonly closing = new AbortController();
  private readonly trustedUntil = new Map<string, number>();
  private watches?: Watches;
  private shift?: { crew: Crew; done: Promise<void> };

  private constructor(
    readonly connection: Connection,
    readonly catalog: Catalog,
    readonly queries: readonly Query[],
    readonly exports: readonly Export[],
    private readonly running: readonly Processor[],
  ) {
    setMaxListeners(0, this.closing.signal);
    this.sender = new Sender(() => connection.topics());
  }

  /**
   * The connection stays the caller's to close, after `close`. `running` are the processors that
   * the caller has workers for.
   */
  static async open(
    connection: Connection,
    catalog: Catalog,
    running: readonly Processor[] = [],
  ): Promise<Client> {
    const [queries, exports] = await Promise.all([catalog.queries(), catalog.exports()]);
    return new Client(connection, catalog, queries, exports, running);
  }

  query(name: string): Query {
    return named('query', this.queries, name);
  }

  /** Publishes all of the events or, throwing `BadEventAt`, none. */
  async publish(
    kind: Kind,
    events: readonly unknown[],
    options: PublishOptions = {},
  ): Promise<void> {
    await this.settle(kind, await this.send(kind, events), options);
  }

  /** The first half of `publish`: resolves once the log has the events. */
  send(kind: Kind, events: readonly unknown[]): Promise<Position[]> {
    return this.sender.send(kind, events, this.catalog.vet);
  }

  /** The second half: waits for the views, if the options or the embedded log call for that. */
  async settle(
    kind: Kind,
    positions: readonly Position[],
    options: PublishOptions & Pick<WaitOptions, 'onProgress'>,
  ): Promise<void> {
    const { connection, catalog } = this;
    const { wait, timeout = 60, onProgress } = options;
    const waiting = { timeoutMs: timeout * 1000, onProgress, signal: this.closing.signal };
    if (connection.settings.kafka) {
      if (wait) await waitForViews(connection, catalog.enabled, positions, waiting);
      return;
    }
    // Should `up` be running, these workers merely stand by.
    const readers = catalog.enabled.filter(({ inputs }) => inputs.includes(kind));
    const { crew, done } = (this.shift ??= this.startShift());
    const { signal } = crew.start(readers.filter((reader) => !this.running.includes(reader)));
    await waitForViews(connection, readers, positions, { ...waiting, all: true, signal }).catch(
      async (error: unknown) => {
        // A worker's own failure says more than that the wait was cut short.
        if (signal.aborted) await done;
        throw error;
      },
    );
  }

  async ask<Input, Result>(query: Query<Input, Result>, parameters: Input): Promise<Result> {
    return query.ask(await this.storeFor(query, parameters), parameters);
  }

  /** As `Watches.watch`. Completes on `close`. */
  watch<Input, Result>(query: Query<Input, Result>, parameters: Input): Observable<Result | null> {
    return defer(() => this.connection.store()).pipe(
      switchMap((store) => {
        this.watches ??= new Watches(store, (query, parameters) => this.ask(query, parameters));
        return this.watches.watch(query, parameters);
      }),
      takeUntil(aborted(this.closing.signal)),
    );
  }

  lag(): Promise<Lag[]> {
    return measureLag(this.connection, this.catalog.enabled);
  }

  rejects(): Promise<Reject[]> {
    return listRejects(this.connection, this.catalog.enabled);
  }

  countRejects(): Promise<RejectCounts> {
    return countRejects(this.connection, this.catalog.enabled);
  }

  /** Lets the log take what is on its way, then ends the watches and any workers. */
  async close(): Promise<void> {
    await this.sender.idle();
    this.closing.abort();
    await this.shift?.done.catch(() => {});
  }

  /** The store, unless the query's views were built by another version, in which it may misread. */
  private async storeFor<Input>(query: Query<Input>, parameters: Input): Promise<Store> {
    const name = query.processorFor(parameters);
    const store = await this.connection.store();
    const processor = this.catalog.processors.find((candidate) => candidate.name === name);
    if (processor && performance.now() > (this.trustedUntil.get(name) ?? 0)) {
      const control = await Control.read(store.keyspace(name));
      if (this.running.includes(processor) && isOutdated(processor, control)) {
        throw new Unavailable(`the views of ${name} are about to be rebuilt; try again shortly`);
      }
      checkVersion(processor, control);
      this.trustedUntil.set(name, performance.now() + TRUST_MS);
    }
    return store;
  }

  /** A crew that fails is given up, so that the next write tries again. */
  private startShift(): NonNullable<Client['shift']> {
    const crew = new Crew(this.connection, { lazy: true });
    const done = crew.during(untilAborted, this.closing.signal);
    done.catch(() => (this.shift = undefined));
    return { crew, done };
  }
}
