/**
 * The loop: fetch, apply, commit. It pulls, so the next fetch is asked for only when this one has
 * been applied. A commit is not waited for until its shard has the next batch ready, so the store
 * works on one batch while this process decodes another.
 */
import {
  concatMap,
  concatWith,
  defer,
  mergeMap,
  takeUntil,
  type MonoTypeOperatorFunction,
  type Observable,
} from 'rxjs';
import type { Fetched, Position } from '../../log/log.ts';
import { aborted, repeatUntil } from '../operators.ts';
import type { ReadAhead } from './read-ahead.ts';
import type { Batch, ShardRunner } from './shard-runner.ts';

/** A record ends the wait at once, so a long one costs only an idle worker's requests. */
const IDLE_WAIT_MS = 5000;
/** A shard is refined only after a pause in its events, and a new one ends the pause. */
const REFINING_WAIT_MS = 20;

export interface BatchLoop {
  readAhead: ReadAhead;
  runners: ShardRunner[];
  runnerOf(fetched: Fetched): ShardRunner;
  /** Leaves a shard's state unread until it has an event. */
  lazy: boolean;
  throughOutages: MonoTypeOperatorFunction<Fetched[]>;
  /** On abort the loop commits what it has applied, and completes. */
  signal: AbortSignal;
}

/** Emits the positions that each commit has reached. */
export function batchLoop(loop: BatchLoop): Observable<Position[]> {
  const { readAhead, runners, signal } = loop;
  let paused = false;

  async function* apply(fetches: Fetched[]): AsyncGenerator<Batch> {
    paused = fetches.every(({ batches }) => batches.length === 0);
    for (const fetched of fetches) {
      const runner = loop.runnerOf(fetched);
      // After a restart, the shards that are ready do not wait for the others to be read.
      if (!runner.loaded) yield* due();
      for await (const batch of runner.apply(fetched)) {
        yield batch;
        if (signal.aborted) return;
      }
    }
    yield* due();
    if (!signal.aborted) await nextToLoad()?.load();
  }

  function nextToLoad(): ShardRunner | undefined {
    return loop.lazy ? undefined : runners.find(({ loaded }) => !loaded);
  }

  async function* due(): AsyncGenerator<Batch> {
    for (const runner of runners) if (runner.isDue(signal.aborted)) yield await runner.cut();
  }

  function waitMs(): number {
    if (nextToLoad()) return 0;
    if (!runners.some(({ refining }) => refining)) return IDLE_WAIT_MS;
    return paused ? 0 : REFINING_WAIT_MS;
  }

  return defer(() => readAhead.next(waitMs())).pipe(
    loop.throughOutages,
    takeUntil(aborted(signal)),
    concatMap(apply),
    repeatUntil(() => signal.aborted),
    concatWith(defer(due)),
    mergeMap((batch) => batch.commit()),
  );
}
