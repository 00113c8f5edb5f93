import type { Fetched, Log, Position, Topic } from '../../log/log.ts';
import { sameEdition } from '../../log/same-edition.ts';
import { Fenced } from '../commit/fence.ts';
import { BATCH_AGE_MS } from './shard-runner.ts';

const MAX_BYTES = 4 * 1024 * 1024;

/**
 * Reads ahead by one fetch. With a backlog it stays on one partition for as long as a batch grows,
 * since deep batches merge far more writes than wide ones, and then lets the next have its turn.
 */
export class ReadAhead {
  /** In the order in which they are to be served. A Map leaves old tables behind as it is reordered. */
  private readonly positions: Position[];
  private ahead?: Promise<Fetched[]>;
  private turnStart = performance.now();

  constructor(
    private readonly log: Pick<Log, 'fetch'>,
    private readonly topics: Topic[],
    from: Position[],
  ) {
    this.positions = [...from];
  }

  /**
   * Resolves to nothing if no record comes in time. May be called again after a failure. Throws
   * `Fenced` rather than return a record of a topic that was made anew or has gained partitions.
   */
  async next(waitMs: number): Promise<Fetched[]> {
    const current = this.ahead ?? this.fetch(waitMs);
    this.ahead = undefined;
    const fetched = await current;
    if (fetched.some((each) => this.isForeign(each))) throw new Fenced('its topics have changed');
    this.advance(fetched);
    if (fetched.some(({ batches, end }) => (batches.at(-1)?.nextOffset ?? end) < end)) {
      this.ahead = this.fetch(0);
      // Its failure belongs to the next call, if there is one.
      this.ahead.catch(() => {});
    }
    return fetched;
  }

  private fetch(waitMs: number): Promise<Fetched[]> {
    return this.log.fetch([...this.positions], { maxBytes: MAX_BYTES, waitMs });
  }

  private isForeign({ topic, edition }: Fetched): boolean {
    const expected = this.topics.find(({ name }) => name === topic)!;
    return edition !== undefined && !sameEdition(edition, expected);
  }

  private advance(fetched: Fetched[]): void {
    const turnOver = performance.now() - this.turnStart > BATCH_AGE_MS;
    for (const { topic, partition, batches, end } of fetched) {
      const offset = batches.at(-1)?.nextOffset;
      if (offset === undefined) continue;
      const { positions } = this;
      let at = positions.findIndex((each) => each.partition === partition && each.topic === topic);
      if (turnOver || offset >= end) {
        positions.splice(at, 1);
        at = positions.length;
        this.turnStart = performance.now();
      }
      positions[at] = { topic, partition, offset };
    }
  }
}
