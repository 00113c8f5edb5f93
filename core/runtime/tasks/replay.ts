import { Failure } from '../../errors.ts';
import type { Topics } from '../../events/topics.ts';
import { partitionKey } from '../../log/partition-key.ts';
import type { Keyspace } from '../../store/store.ts';
import { CONTROL, type Control, type Cursor } from '../control/control.ts';
import type { Input } from '../inputs.ts';
import { Intake, type Strays } from '../loop/intake.ts';
import type { Processor, Shard } from '../processor.ts';

const FETCH = { maxBytes: 8 * 1024 * 1024, waitMs: 0 };
/** The live processor has dealt with these: its rejects are stored, and its copies are in the log. */
const ignoreStrays: Strays = { full: false, reject() {}, forward() {} };

/** Runs a processor over the log into a keyspace of its own, and leaves no trace anywhere else. */
export class Replay {
  private readonly intakes: Intake[];
  private readonly shards = new Map<number, Shard>();

  constructor(
    private readonly topics: Topics,
    private readonly processor: Processor,
    private readonly into: Keyspace,
    from: Map<Input, Cursor>,
  ) {
    this.intakes = [...from].map(([input, cursor]) => new Intake(input, cursor, ignoreStrays));
  }

  /** Reads on to the control hash's offsets. False if one of those lies behind the replay. */
  async advance(to: Control, signal?: AbortSignal): Promise<boolean> {
    for (const intake of this.intakes) {
      const { input, cursor } = intake;
      const { offset: until } = to.cursor(input);
      if (until !== 0 && until < cursor.offset) return false;
      while (cursor.offset < until) {
        if (signal?.aborted) throw new Failure('interrupted');
        const shard = await this.shard(input.shard);
        const { topic, partition } = input;
        const [fetched] = await this.topics.fetch(
          [{ topic, partition, offset: cursor.offset }],
          FETCH,
        );
        if (!fetched) throw new Error(`${partitionKey(input)} ends before offset ${until}`);
        for (const batch of fetched.batches) {
          for (const _ of intake.read(batch, shard, until)) await this.flush(shard, true);
        }
      }
    }
    for (const shard of this.shards.values()) {
      do await this.flush(shard, false);
      while (shard.refining);
    }
    return true;
  }

  private async shard(index: number): Promise<Shard> {
    if (!this.shards.has(index))
      this.shards.set(index, await this.processor.open(this.into, index));
    return this.shards.get(index)!;
  }

  private async flush(shard: Shard, backlog: boolean): Promise<void> {
    for (const step of await shard.flush(backlog)) {
      await this.into.commit(step, { key: CONTROL, expect: {} });
      // The lease on a hold is renewed from a timer.
      await new Promise(setImmediate);
    }
  }
}
