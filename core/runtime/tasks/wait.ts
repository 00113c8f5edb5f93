/** Read-your-writes: the offsets in the store say exactly what the views include. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../../connection.ts';
import { Failure, Unavailable } from '../../errors.ts';
import { partitionsOf, type Topics } from '../../events/topics.ts';
import type { Position } from '../../log/log.ts';
import { partitionKey } from '../../log/partition-key.ts';
import type { Store } from '../../store/store.ts';
import { Control } from '../control/control.ts';
import { checkLayout, isOutdated } from '../control/layout.ts';
import { inputsOf, resume } from '../inputs.ts';
import type { Processor } from '../processor.ts';

const MAX_POLL_MS = 100;

export interface WaitOptions {
  /** Fails when a processor has made no progress for this long. */
  timeoutMs: number;
  /**
   * For a caller that runs the processors itself: waits for all of them, at its own version and
   * settings, and not only for those that have run in this namespace.
   */
  all?: boolean;
  /** Also waits for views that are still being refined, such as ranks, to reach full precision. */
  refined?: boolean;
  signal?: AbortSignal;
  onProgress?(this: void, eventsLeft: number): void;
}

/** Resolves once the positions are in the views of the processors that read them, one at least. */
export async function waitForViews(
  connection: Connection,
  processors: readonly Processor[],
  positions: readonly Position[],
  { timeoutMs, all = false, refined = false, signal, onProgress }: WaitOptions,
): Promise<void> {
  const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
  const readers = processors
    .map((processor) => new Progress(processor, positions, topics, all))
    .filter(({ targets }) => targets.length > 0);
  const hasKnownReader = ({ topic }: Position): boolean =>
    readers.some(({ known, targets }) => known && targets.some((to) => to.topic === topic));

  for (let pause = 1; ; pause = Math.min(pause * 1.3, MAX_POLL_MS)) {
    let outage: Unavailable | undefined;
    await Promise.all(readers.map((reader) => reader.look(store, refined))).catch((error) => {
      if (!(error instanceof Unavailable)) throw error;
      outage = error;
    });
    const awaited = readers.filter(
      ({ done, known, targets }) => !done && (known || !targets.every(hasKnownReader)),
    );
    if (awaited.length === 0) return;
    onProgress?.(Math.max(...awaited.map(({ left }) => left)));

    const stuck = awaited.find(({ movedAt }) => performance.now() - movedAt > timeoutMs);
    if (stuck && outage) throw outage;
    if (stuck) {
      throw new Failure(
        `${stuck.processor.name} has made no progress for ${timeoutMs / 1000} s; is ` +
          '`tailrace up` running?',
      );
    }
    if (signal?.aborted) throw new Failure('interrupted while waiting for the views');
    await sleep(pause);
  }
}

/** Resolves once the views include all that the log holds now, and what that has them forward. */
export async function waitUntilIdle(
  connection: Connection,
  processors: readonly Processor[],
  options: WaitOptions,
): Promise<void> {
  const topics = await connection.topics();
  const kinds = [...new Set(processors.flatMap(({ inputs }) => inputs))];
  const partitions = (await topics.ensure(kinds)).flatMap(partitionsOf);
  for (let round = 0, reached = -1; round < 2; round++) {
    const extents = await topics.log.extents(partitions);
    const total = extents.reduce((sum, { end }) => sum + end, 0);
    if (total === reached) return;
    const ends = extents.map(({ start, end, ...at }) => ({ ...at, offset: end > start ? end : 0 }));
    await waitForViews(connection, processors, ends, { ...options, all: true, refined: true });
    reached = total;
  }
}

/** One processor on its way to some positions. */
class Progress {
  readonly targets: Position[];
  known: boolean;
  done = false;
  left = 0;
  movedAt = performance.now();
  private place?: string;

  constructor(
    readonly processor: Processor,
    positions: readonly Position[],
    private readonly topics: Topics,
    private readonly ours: boolean,
  ) {
    const read = new Set(processor.inputs.map((kind) => topics.nameOf(kind)));
    this.targets = positions.filter(({ topic }) => read.has(topic));
    this.known = ours;
  }

  async look(store: Store, refined: boolean): Promise<void> {
    if (this.done) return;
    const stored = await Control.read(store.keyspace(this.processor.name));
    const control = this.ours && isOutdated(this.processor, stored) ? Control.empty : stored;
    const gaps = this.targets.map((to) => Math.max(0, to.offset - control.cursor(to).offset));
    this.left = gaps.reduce((sum, gap) => sum + gap, 0);
    this.known ||= control.known;
    const refining = refined && control.all('refining').length > 0;
    this.done = control.known && this.left === 0 && !refining;
    if (this.done && this.place === undefined) await this.checkSameLog(control);

    // Any commit is progress: the offsets move only with the last step of a large flush.
    const place = String([this.left, ...control.all('seq').map((field) => control.get(field))]);
    if (place !== this.place) this.movedAt = performance.now();
    this.place = place;
  }

  /** Offsets that were never seen to move may be left from a topic that has since been made anew. */
  private async checkSameLog(control: Control): Promise<void> {
    const { processor, topics } = this;
    const inputs = await inputsOf(processor, topics);
    if (this.ours) checkLayout(processor, control, inputs.topics);
    const targeted = new Set(this.targets.map(partitionKey));
    const partitions = inputs.partitions.filter((input) => targeted.has(partitionKey(input)));
    await resume(topics.log, processor, partitions, control, true);
  }
}
