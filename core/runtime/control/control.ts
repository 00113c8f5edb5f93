/**
 * A processor's control hash: who owns what, and how far it has read. It is all in one key, so one
 * guard can check any of it, and one read shows all of it at a single moment.
 *
 *     layout          what the stored data was built for
 *     lease           who runs the processor, where no consumer group decides
 *     hold            a lease that keeps new commits out
 *     clearing        a lease held while the processor's keys are being removed
 *     token:SHARD     the owner's random token
 *     seq:SHARD       how many commits that owner has made
 *     pulse:SHARD     the owner's latest sign of life
 *     pending:SHARD   the next step of a flush that is partly applied
 *     refining:SHARD  set while the views include the cursors, but not yet at full precision
 *     at:TOPIC-N      a partition's cursor
 */
import type { Partition } from '../../log/log.ts';
import { partitionKey } from '../../log/partition-key.ts';
import type { Reader, Write } from '../../store/store.ts';

export const CONTROL = '_control';

/** How long a lease or a pulse counts for. Both are renewed every `BEAT_MS`. */
export const LIFE_MS = 5000;
export const BEAT_MS = 1000;

/** How far the views include a partition. */
export interface Cursor {
  offset: number;
  /** Of the batch that holds the offset before, to notice a topic that was made anew. */
  checksum?: number;
  /** Serves instead where compaction or retention may have changed that batch. */
  topicId?: string;
  /** By origin partition, the last offset whose forwarded copy was applied. */
  marks?: Record<string, number>;
}

export interface Pulse extends Pace {
  owner: string;
  /** By the store's clock. */
  at: number;
}

export interface Pace {
  /** Events a second. */
  rate: number;
  /** Milliseconds since the last commit, or else since the shard was taken. */
  quiet: number;
  /** The mean milliseconds of the latest commits. Absent before the first. */
  commit?: number;
}

export class Control {
  /** That of a processor that has never run. */
  static readonly empty = new Control(new Map());

  private constructor(private readonly fields: Map<string, string>) {}

  static async read(keyspace: Reader): Promise<Control> {
    return new Control(await keyspace.hash(CONTROL));
  }

  get(field: string): string | null {
    return this.fields.get(field) ?? null;
  }

  /** The names of the fields of one sort, such as `token`. */
  all(sort: string): string[] {
    return [...this.fields.keys()].filter((field) => field.startsWith(`${sort}:`));
  }

  /** Whether the processor has run in this namespace, and has not been dropped since. */
  get known(): boolean {
    return this.fields.has('layout');
  }

  cursor(partition: Partition): Cursor {
    return this.json<Cursor>(cursorField(partition)) ?? { offset: 0 };
  }

  /** The cursors that have been stored for a topic's partitions. */
  cursors(topic: string): Cursor[] {
    return this.all('at')
      .filter((field) => field.replace(/\d+$/, '0') === cursorField({ topic, partition: 0 }))
      .map((field) => this.json<Cursor>(field)!);
  }

  /** The pulses of the shards whose owners are alive, by shard. */
  pulses(now: number): Map<number, Pulse> {
    const all = this.all('pulse').map(
      (field) => [Number(field.slice('pulse:'.length)), this.json<Pulse>(field)!] as const,
    );
    return new Map(all.filter(([, pulse]) => now - pulse.at < LIFE_MS));
  }

  json<T>(field: string): T | undefined {
    const text = this.fields.get(field);
    return text === undefined ? undefined : (JSON.parse(text) as T);
  }
}

export function cursorField(partition: Partition): string {
  return `at:${partitionKey(partition)}`;
}

/** Writes that set control fields, and remove those given as null. */
export function setControl(fields: Record<string, string | null>): Write[] {
  const names = Object.keys(fields);
  const set = names.filter((name) => fields[name] !== null);
  const removed = names.filter((name) => fields[name] === null);
  const writes: Write[] = [];
  if (set.length > 0) {
    writes.push({ op: 'setFields', key: CONTROL, names: set, values: set.map((n) => fields[n]!) });
  }
  if (removed.length > 0) writes.push({ op: 'removeFields', key: CONTROL, names: removed });
  return writes;
}
