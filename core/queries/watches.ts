/**
 * Live results. Commits announce themselves, so nothing is polled. All who watch the same question
 * share one evaluation, and commits that come during it prompt one more, not one each.
 */
import {
  distinctUntilChanged,
  Observable,
  ReplaySubject,
  retry,
  share,
  shareReplay,
  throwError,
  timer,
  type Subscriber,
} from 'rxjs';
import { setTimeout as sleep } from 'node:timers/promises';
import { NotFound, Unavailable } from '../errors.ts';
import type { Store } from '../store/store.ts';
import type { Query } from './query.ts';

/** The least pause between two evaluations. A costly query also rests as long as it took. */
const PAUSE_MS = 50;
const RETRY_MS = 500;

type Ask = <Input>(query: Query<Input>, parameters: Input) => Promise<unknown>;

export class Watches {
  /** By query, since two may have one name, and then by parameters. */
  private readonly shared = new WeakMap<Query, Map<string, Observable<unknown>>>();
  private readonly commits = new Map<string, Observable<void>>();

  constructor(
    private readonly store: Store,
    private readonly ask: Ask = (query, parameters) => query.ask(store, parameters),
  ) {}

  /**
   * The result now, and again whenever it changes: null while the query finds no such id. It waits
   * out an outage of the store. Throws `UsageError` at once for wrong parameters.
   */
  watch<Input, Result>(query: Query<Input, Result>, parameters: Input): Observable<Result | null> {
    const processor = query.processorFor(parameters);
    const key = JSON.stringify(parameters);
    const shared = this.shared.get(query) ?? new Map<string, Observable<unknown>>();
    this.shared.set(query, shared);
    const start = (): Observable<unknown> =>
      new Observable((subscriber) => {
        this.follow(processor, () => this.ask(query, parameters), subscriber).catch(
          (error: unknown) => subscriber.error(error),
        );
        return () => shared.delete(key);
      }).pipe(
        distinctUntilChanged(
          (a, b) => a === b,
          (result) => JSON.stringify(result),
        ),
        share({ connector: () => new ReplaySubject(1) }),
      );
    return new Observable((subscriber) => {
      if (!shared.has(key)) shared.set(key, start());
      return (shared.get(key) as Observable<Result | null>).subscribe(subscriber);
    });
  }

  /** Emits once it is listening, and after each commit. Listening costs Redis a connection. */
  private commitsOf(processor: string): Observable<void> {
    const commits =
      this.commits.get(processor) ??
      new Observable<void>((to) => {
        this.store
          .keyspace(processor)
          .watch(() => to.next())
          .then((stop) => (to.add(stop), to.next()))
          .catch((error: unknown) => to.error(error));
      }).pipe(
        retry({ delay: (e) => (e instanceof Unavailable ? timer(RETRY_MS) : throwError(() => e)) }),
        shareReplay({ bufferSize: 1, refCount: true }),
      );
    this.commits.set(processor, commits);
    return commits;
  }

  private async follow(
    processor: string,
    ask: () => Promise<unknown>,
    to: Subscriber<unknown>,
  ): Promise<void> {
    let wake = (): void => {};
    await new Promise<void>((listening) => {
      wake = listening;
      to.add(() => wake());
      const commits = this.commitsOf(processor);
      to.add(commits.subscribe({ next: () => wake(), error: (error) => to.error(error) }));
    });
    while (!to.closed) {
      const changed = new Promise<void>((resolve) => (wake = resolve));
      const start = performance.now();
      try {
        to.next(await ask());
      } catch (error) {
        if (error instanceof Unavailable) {
          await sleep(RETRY_MS);
          continue;
        }
        if (!(error instanceof NotFound)) throw error;
        to.next(null);
      }
      const rest = Math.max(PAUSE_MS, performance.now() - start);
      await Promise.all([changed, to.closed || sleep(rest)]);
    }
  }
}
