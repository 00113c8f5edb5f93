/**
 * Checks a processor's views against the log. It replays the log into a scratch store up to the
 * stored offsets while the workers go on. Only then does it hold their commits, replay the little
 * that came meanwhile, and compare key by key.
 */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connection } from '../../connection.ts';
import { partitionsOf } from '../../events/topics.ts';
import { differences, type Difference } from '../../store/compare.ts';
import type { Keyspace } from '../../store/store.ts';
import { sum } from '../../sum.ts';
import { Control, CONTROL } from '../control/control.ts';
import { disturbed, whileHeld } from '../control/hold.ts';
import { checkLayout } from '../control/layout.ts';
import { inputsOf, resume } from '../inputs.ts';
import { REJECTS } from '../loop/rejected-records.ts';
import type { Processor } from '../processor.ts';
import { Replay } from './replay.ts';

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
    const replay = new Replay(topics, processor, scratch, start);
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

async function withScratch<T>(name: string, work: (scratch: Keyspace) => Promise<T>): Promise<T> {
  const { openEmbeddedStore } = await import('../../store/embedded/embedded-store.ts');
  const folder = await mkdtemp(join(tmpdir(), 'tailrace-verify-'));
  try {
    const store = await openEmbeddedStore(folder, 'scratch', { scratch: true });
    return await work(store.keyspace(name)).finally(() => store.close());
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
