import type { Log, Partition, Topic } from '../log/log.ts';

interface Named {
  readonly name: string;
}

/** The topics of one pipeline: a log, seen through a prefix. */
export class Topics {
  constructor(
    readonly log: Log,
    private readonly prefix: string,
    private readonly partitions: number,
  ) {}

  nameOf(kind: Named): string {
    return `${this.prefix}.${kind.name}`;
  }

  /** The kinds' topics in the same order, created if need be. */
  ensure(kinds: readonly Named[]): Promise<Topic[]> {
    const names = kinds.map((kind) => this.nameOf(kind));
    return this.log.ensureTopics(names, this.partitions);
  }

  /** Those of the kinds' topics that exist. */
  existing(kinds: readonly Named[]): Promise<Topic[]> {
    return this.log.topics(kinds.map((kind) => this.nameOf(kind)));
  }
}

export function partitionsOf({ name, partitions }: Topic): Partition[] {
  return Array.from({ length: partitions }, (_, partition) => ({ topic: name, partition }));
}
