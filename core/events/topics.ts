import type { Fetched, FetchOptions, Log, Partition, Position, Topic } from '../log/log.ts';
import type { Settings } from '../settings.ts';
import { Codec } from './codec.ts';
import type { RecordType } from './kind.ts';
import { Registry } from './registry/registry.ts';

interface Named {
  readonly name: string;
}

/** The topics of one pipeline: a log, seen through a prefix, and the schemas of its records. */
export class Topics {
  readonly registry: Registry;
  private readonly codecs = new Map<RecordType<never>, unknown>();

  constructor(
    readonly log: Log,
    private readonly settings: Pick<Settings, 'topicPrefix' | 'partitions' | 'schemaRegistry'>,
  ) {
    this.registry = new Registry(settings.schemaRegistry);
  }

  nameOf(kind: Named): string {
    return `${this.settings.topicPrefix}.${kind.name}`;
  }

  codecOf<E extends object>(type: RecordType<E>): Codec<E> {
    if (!this.codecs.has(type)) this.codecs.set(type, new Codec(type, this.registry));
    return this.codecs.get(type) as Codec<E>;
  }

  /** The log's fetch, for records that are to be decoded: their schemas come with them. */
  async fetch(from: Position[], options: FetchOptions): Promise<Fetched[]> {
    const fetched = await this.log.fetch(from, options);
    await this.registry.learnFrom(fetched);
    return fetched;
  }

  /** The kinds' topics in the same order, created if need be. */
  ensure(kinds: readonly Named[]): Promise<Topic[]> {
    const names = kinds.map((kind) => this.nameOf(kind));
    return this.log.ensureTopics(names, this.settings.partitions);
  }

  /** Those of the kinds' topics that exist. */
  existing(kinds: readonly Named[]): Promise<Topic[]> {
    return this.log.topics(kinds.map((kind) => this.nameOf(kind)));
  }

  close(): Promise<void> {
    this.registry.close();
    return this.log.close();
  }
}

export function partitionsOf({ name, partitions }: Topic): Partition[] {
  return Array.from({ length: partitions }, (_, partition) => ({ topic: name, partition }));
}
