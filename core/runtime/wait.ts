/** Read-your-writes: the offsets in the store say exactly what the views include. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../connection.ts';
import { Failure } from '../errors.ts';
import { partitionsOf } from '../events/topics.ts';
import type { Position } from '../log/log.ts';
import { Control } from './control.ts';
import type { Processor } from './processor.ts';

const MAX_POLL_MS = 100;

export interface WaitOptions {
  /** Fails when a processor has made no progress for this long. */
  timeoutMs: number;
  /** Waits for every processor given, and not only for those that have run in this namespace. */
  all?: boolean;
  signal?: AbortSignal;
  onProgress?(this: void, eventsLeft: number): void;
}

/** Resolves once the positions are in the views of the processors that read them, one at least. */
export async function waitForViews(
  connection: Connection,
  processors: readonly Processor[],
  positions: readonly Position[],
  { timeoutMs, all = false, signal, onProgress }: WaitOptions,
): Promise<void> {
  const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
  const readers = processors.flatMap(({ name, inputs }) => {
    const read = new Set(inputs.map((kind) => topics.nameOf(kind)));
    const targets = positions.filter(({ topic }) => read.has(topic));
    if (targets.length === 0) return [];
    return [{ name, targets, known: all, done: false, left: 0, moves: '', movedAt: 0 }];
  });

  for (let pause = 1; ; pause = Math.min(pause * 1.3, MAX_POLL_MS)) {
    const controls = await Promise.all(readers.map((r) => Control.read(store.keyspace(r.name))));
    readers.forEach((reader, i) => {
      const control = controls[i]!;
      const gaps = reader.targets.map((to) => Math.max(0, to.offset - control.cursor(to).offset));
      reader.known ||= control.known;
      reader.left = gaps.reduce((sum, gap) => sum + gap, 0);
      reader.done = control.known && reader.left === 0;
      // The steps of one large flush are progress too, though the offsets move only with the last.
      const moves = String([reader.left, ...control.all('pending').map((f) => control.get(f))]);
      if (moves !== reader.moves) Object.assign(reader, { moves, movedAt: performance.now() });
    });

    const served = (topic: string): boolean =>
      readers.some(({ known, targets }) => known && targets.some((to) => to.topic === topic));
    const awaited = readers.filter(
      ({ known, done, targets }) => !done && (known || !targets.every((to) => served(to.topic))),
    );
    if (awaited.length === 0) return;
    onProgress?.(Math.max(...awaited.map(({ left }) => left)));

    const stuck = awaited.find(({ movedAt }) => performance.now() - movedAt > timeoutMs);
    if (stuck) {
      throw new Failure(
        `${stuck.name} has made no progress for ${timeoutMs / 1000} s; is \`tailrace up\` ` +
          `running? What it has yet to read is safe in the log`,
      );
    }
    if (signal?.aborted) throw new Failure('interrupted before the views had caught up');
    await sleep(pause);
  }
}

/** Resolves once the processors have nothing left to read, counting what they forward themselves. */
export async function waitUntilIdle(
  connection: Connection,
  processors: readonly Processor[],
  options: WaitOptions,
): Promise<void> {
  const topics = await connection.topics();
  const kinds = [...new Set(processors.flatMap(({ inputs }) => inputs))];
  const partitions = (await topics.ensure(kinds)).flatMap(partitionsOf);
  for (let reached = -1; ;) {
    const extents = await topics.log.extents(partitions);
    const total = extents.reduce((sum, { end }) => sum + end, 0);
    if (total === reached) return;
    const ends = extents.map(({ topic, partition, start, end }) => ({
      topic,
      partition,
      offset: end > start ? end : 0,
    }));
    await waitForViews(connection, processors, ends, { ...options, all: true });
    reached = total;
  }
}
