/**
 * Lag is the log's end less the offsets in the store, worked out when asked. No worker reports it,
 * so a dead worker's lag keeps growing.
 */
import type { Connection } from '../../connection.ts';
import { partitionsOf, type Topics } from '../../events/topics.ts';
import type { Log, Position } from '../../log/log.ts';
import { OffsetOutOfRange } from '../../log/out-of-range.ts';
import { partitionKey } from '../../log/partition-key.ts';
import { Control, type Pulse } from '../control/control.ts';
import { checkNotLater, checkTopics } from '../control/layout.ts';
import type { Processor } from '../processor.ts';

/** Up to this many seconds behind is what keeping up looks like. */
const OK_SECONDS = 2;
/** Work has waited this long, and a live owner has committed nothing for as long. */
const STALLED_SECONDS = 30;

export const STATES = ['ok', 'catching up', 'stalled', 'stopped'] as const;

export interface Lag {
  processor: string;
  partition: number;
  events: number;
  /** The age of the oldest event that is not in the views yet. */
  seconds: number;
  /** Events a second. A single-owner processor's rate is spread evenly over its partitions. */
  rate: number;
  /** The mean time of the owner's latest commits. */
  commitSeconds: number | null;
  owner: string | null;
  state: (typeof STATES)[number];
  topics: { topic: string; offset: number; end: number }[];
}

/** Covers the processors that have run here, or all of them if none has. */
export async function measureLag(
  connection: Connection,
  processors: readonly Processor[],
): Promise<Lag[]> {
  const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
  const [now, controls] = await Promise.all([
    store.now(),
    Promise.all(processors.map(({ name }) => Control.read(store.keyspace(name)))),
  ]);
  const noneKnown = !controls.some(({ known }) => known);
  const lags = processors.map(async (processor, i) =>
    noneKnown || controls[i]!.known ? lagOf(processor, topics, controls[i]!, now) : [],
  );
  return (await Promise.all(lags)).flat();
}

async function lagOf(
  processor: Processor,
  topics: Topics,
  control: Control,
  now: number,
): Promise<Lag[]> {
  checkNotLater(processor, control);
  const { log } = topics;
  const found = await topics.existing(processor.inputs);
  // With none of its topics, there would be no lag to show, and all would seem well.
  if (found.length === 0) checkTopics(processor, control, found);
  const partitions = found.flatMap(partitionsOf);
  const extents = new Map((await log.extents(partitions)).map((e) => [partitionKey(e), e]));
  const inputs = await Promise.all(
    partitions.map(async (input) => {
      const { start, end } = extents.get(partitionKey(input))!;
      const { offset } = control.cursor(input);
      const next = { ...input, offset: Math.max(offset, start) };
      const seconds = next.offset < end ? await ageAt(log, next) : 0;
      return { ...input, offset, end, events: Math.max(0, end - next.offset), seconds };
    }),
  );

  const pulses = control.pulses(now);
  const count = Math.max(0, ...found.map((topic) => topic.partitions));
  return Array.from({ length: count }, (_, partition) => {
    const own = inputs.filter((input) => input.partition === partition);
    const pulse = pulses.get(processor.partitioned ? partition : 0);
    const seconds = Math.max(...own.map((input) => input.seconds));
    return {
      processor: processor.name,
      partition,
      events: own.reduce((sum, { events }) => sum + events, 0),
      seconds,
      rate: (pulse?.rate ?? 0) / (processor.partitioned ? 1 : count),
      commitSeconds: pulse?.commit === undefined ? null : pulse.commit / 1000,
      owner: pulse?.owner ?? null,
      state: stateOf(pulse, seconds),
      topics: own.map(({ topic, offset, end }) => ({ topic, offset, end })),
    };
  });
}

function stateOf(pulse: Pulse | undefined, seconds: number): Lag['state'] {
  if (!pulse) return 'stopped';
  if (seconds <= OK_SECONDS) return 'ok';
  return Math.min(seconds, pulse.quiet / 1000) > STALLED_SECONDS ? 'stalled' : 'catching up';
}

/** The age in seconds of the first record at or after a position. */
async function ageAt(log: Log, position: Position): Promise<number> {
  for (let { offset } = position; ;) {
    const [fetched] = await log
      .fetch([{ ...position, offset }], { maxBytes: 1, waitMs: 0 })
      .catch((error: unknown) => (error instanceof OffsetOutOfRange ? [] : Promise.reject(error)));
    if (!fetched?.batches.length) return 0;
    for (const batch of fetched.batches) {
      for (const record = batch.records(); record.next();) {
        if (record.offset >= offset) return Math.max(0, Date.now() - record.timestamp) / 1000;
      }
      offset = batch.nextOffset;
    }
  }
}
