/**
 * Runs a processor until told to stop: joins its group, owns the shards that it is given, and
 * starts over whenever the store refuses it. It must rejoin before it claims again, or a worker
 * that was frozen would wake and take shards that the group has since given to another.
 */
import {
  concat,
  concatMap,
  defer,
  EMPTY,
  finalize,
  filter,
  ignoreElements,
  lastValueFrom,
  merge,
  take,
  takeUntil,
  throwError,
  type Observable,
} from 'rxjs';
import type { Connection } from '../../connection.ts';
import { Unavailable } from '../../errors.ts';
import type { Membership } from '../../log/log.ts';
import { OffsetOutOfRange } from '../../log/out-of-range.ts';
import { NoSuchPartition } from '../../log/refusals.ts';
import { Fenced } from '../commit/fence.ts';
import { Control } from '../control/control.ts';
import { checkNotLater } from '../control/layout.ts';
import { checkNoneDeleted, inputsOf } from '../inputs.ts';
import { aborted, holding, repeatUntil, retryIf } from '../operators.ts';
import type { Processor } from '../processor.ts';
import { joinByLease } from './lease-membership.ts';
import { tenure, type Tenure } from './tenure.ts';

const REJOIN_MS = 250;
const PASSING = [Unavailable, Fenced, OffsetOutOfRange, NoSuchPartition];

export interface WorkerOptions {
  /** On abort the worker finishes its batch, leaves the group, and resolves. */
  signal: AbortSignal;
  /** For a short run: reads a shard's state only when it has an event. */
  lazy?: boolean;
  /** Hears what an operator would want to know: a change of shards, an outage. */
  report?(this: void, message: string): void;
}

type Seat = Omit<Tenure, 'shards' | 'signal'>;

export async function runProcessor(
  connection: Connection,
  processor: Processor,
  { signal, lazy = false, report = () => {} }: WorkerOptions,
): Promise<void> {
  const { namespace, redis, allowTruncatedLog } = connection.settings;

  async function join(): Promise<Seat> {
    const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
    await store.checkSafety();
    const { log } = topics;
    // Before anything is written: joining takes a lease, and missing topics are created.
    const control = await Control.read(store.keyspace(processor.name));
    checkNotLater(processor, control);
    await checkNoneDeleted(processor, topics, control);
    const inputs = await inputsOf(processor, topics);
    const { shards } = inputs;
    const name = `${namespace}.${processor.name}`;
    // A group's members must all see one store, which an embedded one cannot promise.
    const membership = await (log.join && redis
      ? log.join({ name, shards, topics: inputs.topics.map((topic) => topic.name) })
      : joinByLease(store, processor.name, shards));
    return { topics, store, processor, inputs, membership, allowTruncatedLog, lazy, onOutage };
  }

  function serve(seat: Seat): Observable<unknown> {
    return seat.membership.assignments.pipe(
      takeUntil(aborted(signal)),
      take(1),
      concatMap((shards) => {
        report(describe(shards, seat));
        return untilReassigned(seat.membership, shards, signal, (ended) =>
          shards.length > 0
            ? tenure({ ...seat, shards, signal: ended })
            : aborted(ended).pipe(take(1)),
        );
      }),
      repeatUntil(() => signal.aborted),
    );
  }

  function onOutage(error: Unavailable): void {
    report(`waiting: ${error.message}`);
  }

  /** An offset or a partition that is gone passes too: the next claim finds out why, and says so. */
  function isPassing(error: unknown): boolean {
    if (error instanceof Unavailable) onOutage(error);
    if (error instanceof Fenced && !signal.aborted) report(`starting over: ${error.message}`);
    return PASSING.some((passing) => error instanceof passing);
  }

  const worker = defer(() =>
    signal.aborted ? EMPTY : holding(join, serve, ({ membership }) => membership.leave()),
  ).pipe(retryIf(isPassing, REJOIN_MS, signal), ignoreElements());
  await lastValueFrom(worker, { defaultValue: undefined });
}

/** Runs the work with a signal that aborts when the shards change, or the worker stops. */
function untilReassigned(
  { assignments }: Membership,
  shards: number[],
  stop: AbortSignal,
  work: (ended: AbortSignal) => Observable<unknown>,
): Observable<unknown> {
  const ended = new AbortController();
  let outcome: Observable<never> = EMPTY;
  const reassigned = assignments.pipe(filter((next) => String(next) !== String(shards)));
  const watch = merge(reassigned, aborted(stop)).subscribe({
    next: () => ended.abort(),
    error(error: unknown) {
      outcome = throwError(() => error);
      ended.abort();
    },
  });
  return concat(
    ended.signal.aborted ? EMPTY : work(ended.signal),
    defer(() => outcome),
  ).pipe(finalize(() => watch.unsubscribe()));
}

function describe(shards: number[], { inputs }: Seat): string {
  if (shards.length === 0) return 'standing by';
  if (shards.length === inputs.shards) return 'owns every partition';
  return `owns partitions ${shards.join(', ')}`;
}
