import {
  catchError,
  concat,
  concatMap,
  defer,
  EMPTY,
  exhaustMap,
  fromEvent,
  ignoreElements,
  NEVER,
  of,
  repeat,
  retry,
  takeUntil,
  throwError,
  timer,
  type MonoTypeOperatorFunction,
  type Observable,
} from 'rxjs';
import { untilTick } from '../tick.ts';

/** Emits when the signal aborts, or at once if it has. */
export function aborted(signal: AbortSignal): Observable<unknown> {
  return defer(() => (signal.aborted ? of(true) : fromEvent(signal, 'abort')));
}

/** Does a chore on a timer, never twice at once, and goes on after each error that is `passing`. */
export function every(
  periodMs: number,
  chore: () => Promise<void>,
  passing: (error: unknown) => boolean,
): Observable<void> {
  const attempt = () =>
    chore().catch((error) => (passing(error) ? undefined : Promise.reject(error)));
  return defer(() => timer(untilTick(periodMs))).pipe(repeat(), exhaustMap(attempt));
}

/** Subscribes again each time the source completes. That is how a pipeline pulls. */
export function repeatUntil<T>(done: () => boolean): MonoTypeOperatorFunction<T> {
  return repeat({ delay: () => (done() ? EMPTY : of(true)) });
}

/** Subscribes again after each error that `passing` accepts. Completes instead if `stop` aborts. */
export function retryIf<T>(
  passing: (error: unknown) => boolean,
  pauseMs: number,
  stop?: AbortSignal,
): MonoTypeOperatorFunction<T> {
  const pause = timer(pauseMs).pipe(takeUntil(stop ? aborted(stop) : NEVER));
  return retry({ delay: (error) => (passing(error) ? pause : throwError(() => error)) });
}

/**
 * Like RxJS's `using`, but it ends only after an asynchronous release. A release that fails is
 * passed over: all that the runtime holds lapses by itself.
 */
export function holding<R, T>(
  acquire: () => Promise<R>,
  use: (resource: R) => Observable<T>,
  release: (resource: R) => Promise<unknown>,
): Observable<T> {
  return defer(acquire).pipe(
    concatMap((resource) => {
      const released = defer(() => release(resource).catch(() => {})).pipe(ignoreElements());
      const used = defer(() => use(resource)).pipe(
        catchError((error: unknown) =>
          concat(
            released,
            throwError(() => error),
          ),
        ),
      );
      return concat(used, released);
    }),
  );
}
