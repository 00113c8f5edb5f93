/**
 * Checks a processor's views against the log. It replays the log into a scratch store up to the
 * stored offsets while the workers go on. Only then does it hold their commits, replay the little
 * that came meanwhile, and compare key by key.
 */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../connection.ts';
import { Failure } from '../errors.ts';
import { partitionsOf } from '../events/topics.ts';
import { differences, type Difference } from '../store/compare.ts';
import type { Keyspace, Store } from '../store/store.ts';
import { Control, CONTROL } from './control.ts';
import { inputsOf, resume } from './inputs.ts';
import { checkLayout } from './layout.ts';
import { Lease } from './lease.ts';
import type { Processor } from './processor.ts';
import { REJECTS } from './rejected-records.ts';
import { Replay } from './replay.ts';

const POLL_MS = 50;
const MAX_LISTED = 1000;

export interface Verdict {
  processor: string;
  /** False if it has no views here, and so nothing was compared. */
  known: boolean;
  /** How many offsets the views include. */
  events: number;
  /** How many more the log held when the check began. */
  behind: number;
  differing: number;
  /** The first thousand. */
  differences: Difference[];
}

export async function verify(
  connection: Connection,
  processor: Processor,
  signal?: AbortSignal,
): Promise<Verdict> {
  const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
  const { log } = topics;
  const live = store.keyspace(processor.name);
  const first = await Control.read(live);
  const found = await topics.existing(processor.inputs);
  checkLayout(processor, first, found);
  const extents = await log.extents(found.flatMap(partitionsOf));
  const verdictAt = (control: Control): Verdict => ({
    processor: processor.name,
    known: control.known,
    events: sum(extents.map((extent) => control.cursor(extent).offset)),
    behind: sum(
      extents.map(
        (extent) =>
          extent.end - Math.max(extent.start, Math.min(extent.end, control.cursor(extent).offset)),
      ),
    ),
    differing: 0,
    differences: [],
  });
  if (!first.known) return verdictAt(first);

  const inputs = await inputsOf(processor, topics);
  const { allowTruncatedLog } = connection.settings;
  await resume(log, processor, inputs.partitions, first, allowTruncatedLog);
  const start = await resume(log, processor, inputs.partitions, Control.empty, allowTruncatedLog);

  return withScratch(processor.name, async (scratch) => {
    const replay = new Replay(log, processor, scratch, start);
    await replay.advance(first, signal);
    await replay.advance(await Control.read(live), signal);

    return whileHeld(store, processor.name, async (control) => {
      if (!(await replay.advance(control, signal))) throw disturbed(processor.name);
      const verdict = verdictAt(control);
      for await (const difference of compare(processor, scratch, live)) {
        if (++verdict.differing <= MAX_LISTED) verdict.differences.push(difference);
      }
      return verdict;
    });
  });
}

/** Covers the views and the processor's state, but not the runtime's own bookkeeping. */
async function* compare(
  { audit }: Processor,
  replayed: Keyspace,
  live: Keyspace,
): AsyncGenerator<Difference> {
  const bookkeeping = (key: string) =>
    [CONTROL, REJECTS].includes(key) || key.startsWith('_pending:');
  yield* differences(replayed, live, (key) => !bookkeeping(key) && !audit?.covers(key));
  if (audit) yield* audit.differences(replayed, live);
}

/** Runs the work while no new commit can start, and none is partly applied. */
async function whileHeld<T>(
  store: Store,
  name: string,
  work: (control: Control) => Promise<T>,
): Promise<T> {
  const keyspace = store.keyspace(name);
  const hold = new Lease(store, keyspace, 'hold');
  while (!(await hold.take())) await sleep(POLL_MS);
  try {
    const result = await work(await settled(store, name));
    const clearing = (await Control.read(keyspace)).get('clearing') !== null;
    if (clearing || !(await hold.release())) throw disturbed(name);
    return result;
  } finally {
    await hold.release();
  }
}

async function settled(store: Store, name: string): Promise<Control> {
  for (; ; await sleep(POLL_MS)) {
    const control = await Control.read(store.keyspace(name));
    if (control.all('pending').length === 0) return control;
    if (control.pulses(await store.now()).size === 0) {
      throw new Failure(
        `${name} stopped in the middle of a large change; finish it with ` +
          '`tailrace up --until-idle`, and verify again',
      );
    }
  }
}

function sum(numbers: number[]): number {
  return numbers.reduce((a, b) => a + b, 0);
}

function disturbed(name: string): Failure {
  return new Failure(`${name} was rebuilt, or its hold lapsed, during the check; verify again`);
}

async function withScratch<T>(name: string, work: (scratch: Keyspace) => Promise<T>): Promise<T> {
  const { openEmbeddedStore } = await import('../store/embedded/embedded-store.ts');
  const folder = await mkdtemp(join(tmpdir(), 'tailrace-verify-'));
  try {
    const store = await openEmbeddedStore(folder, 'scratch', { scratch: true });
    return await work(store.keyspace(name)).finally(() => store.close());
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
