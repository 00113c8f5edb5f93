/** One term of owning some shards: claim them, resume from the stored offsets, run, let go. */
import { isDeepStrictEqual } from 'node:util';
import {
  catchError,
  concatMap,
  defer,
  EMPTY,
  ignoreElements,
  merge,
  Subject,
  takeUntil,
  tap,
  type Observable,
} from 'rxjs';
import { Unavailable } from '../../errors.ts';
import type { Topics } from '../../events/topics.ts';
import type { Membership, Position } from '../../log/log.ts';
import type { Store } from '../../store/store.ts';
import { Fenced } from '../commit/fence.ts';
import { BEAT_MS } from '../control/control.ts';
import { resume, type Inputs } from '../inputs.ts';
import { batchLoop } from '../loop/batch-loop.ts';
import { ReadAhead } from '../loop/read-ahead.ts';
import { ShardRunner } from '../loop/shard-runner.ts';
import { aborted, every, holding, retryIf } from '../operators.ts';
import type { Processor } from '../processor.ts';
import { Claim } from './claim.ts';
import { Mirror } from './mirror.ts';

const FETCH_RETRY_MS = 500;
const SERVERS_CHECK_MS = 10_000;

export interface Tenure {
  topics: Topics;
  store: Store;
  processor: Processor;
  inputs: Inputs;
  shards: number[];
  membership: Membership;
  allowTruncatedLog: boolean;
  /** For a short run: leaves a shard's state unread until it has an event, and does no upkeep. */
  lazy: boolean;
  signal: AbortSignal;
  onOutage(this: void, error: Unavailable): void;
}

/** Emits after each commit, and completes once the signal has ended the term. */
export function tenure(term: Tenure): Observable<Position[]> {
  const { topics, store, processor, inputs, shards, signal, onOutage } = term;
  const { log } = topics;
  const keyspace = store.keyspace(processor.name);
  const runners = new Map<number, ShardRunner>();
  const mirror = new Mirror(term.membership);
  const isOutage = (error: unknown): boolean => {
    if (error instanceof Unavailable) onOutage(error);
    return error instanceof Unavailable;
  };

  async function start(claim: Claim): Promise<ReadAhead> {
    const control = await claim.take(inputs.topics);
    const mine = inputs.partitions.filter(({ shard }) => shards.includes(shard));
    const cursors = [...(await resume(log, processor, mine, control, term.allowTruncatedLog))];
    for (const fence of claim.fences) {
      const own = cursors.filter(([input]) => input.shard === fence.shard);
      const open = () => processor.open(keyspace, fence.shard);
      const refining = control.get(`refining:${fence.shard}`) !== null;
      runners.set(fence.shard, new ShardRunner(log, fence, own, open, refining));
    }
    const from = cursors.map(([{ topic, partition }, { offset }]) => ({
      topic,
      partition,
      offset,
    }));
    mirror.note(from);
    return new ReadAhead(topics, inputs.topics, from);
  }

  /** Starting over is enough: the next claim says what is wrong, and what to do. */
  async function checkTopics(): Promise<void> {
    const found = await log.topics(inputs.topics.map(({ name }) => name));
    if (!isDeepStrictEqual(new Set(found), new Set(inputs.topics)))
      throw new Fenced('its topics have changed');
  }

  function run(claim: Claim): Observable<Position[]> {
    const done = new Subject<void>();
    const beat = () => claim.beat((shard) => runners.get(shard)?.meter.read());
    const commits = defer(() => start(claim)).pipe(
      concatMap((readAhead) =>
        batchLoop({
          readAhead,
          runners: [...runners.values()],
          runnerOf: ({ partition }) => runners.get(partition % inputs.shards)!,
          lazy: term.lazy,
          throughOutages: retryIf(isOutage, FETCH_RETRY_MS),
          signal,
        }),
      ),
      // State that makes no sense is to be expected if the shards were taken while it was read.
      catchError(async (error: unknown) => {
        if (!(error instanceof Unavailable)) await beat();
        throw error;
      }),
      tap({ next: (positions) => mirror.note(positions), complete: () => done.next() }),
    );
    const upkeep = term.lazy ? undefined : processor.upkeep;
    const chores = merge(
      every(BEAT_MS, beat, isOutage),
      every(BEAT_MS, () => mirror.send(), isOutage),
      every(SERVERS_CHECK_MS, checkTopics, isOutage),
      every(SERVERS_CHECK_MS, () => store.checkSafety(), isOutage),
      upkeep ? every(upkeep.everyMs, () => upkeep.run(keyspace), isOutage) : EMPTY,
      aborted(signal).pipe(tap(() => claim.giveUpWaiting())),
    );
    return merge(chores.pipe(takeUntil(done), ignoreElements()), commits);
  }

  return holding(
    async () => new Claim(store, processor, shards, onOutage),
    run,
    (claim) => Promise.all([claim.release(), mirror.send()]),
  );
}
