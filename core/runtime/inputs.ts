/** A processor's topics, and the checks that they are still the ones its views were built from. */
import { Failure } from '../errors.ts';
import type { Kind } from '../events/kind.ts';
import { partitionsOf, type Topics } from '../events/topics.ts';
import { partitionKey } from '../log/partition-key.ts';
import type { Extent, Log, Partition, Topic } from '../log/log.ts';
import type { Control, Cursor } from './control.ts';
import type { Processor } from './processor.ts';

/** One partition that a processor reads. */
export interface Input extends Partition {
  kind: Kind;
  of: Topic;
  shard: number;
}

export interface Inputs {
  topics: Topic[];
  shards: number;
  /** Each shard's together, and then in the order of the processor's inputs. */
  partitions: Input[];
}

/** Creates the topics that are missing. */
export async function inputsOf(processor: Processor, topics: Topics): Promise<Inputs> {
  const found = await topics.ensure(processor.inputs);
  const shards = processor.partitioned ? found[0]!.partitions : 1;
  if (processor.partitioned && found.some((topic) => topic.partitions !== shards)) {
    const counts = found.map(({ name, partitions }) => `${name} has ${partitions}`).join(', ');
    throw new Failure(
      `${processor.name} needs as many partitions in each of its topics, but ${counts}; ` +
        'add partitions until they agree, or publish under a new --topic-prefix',
    );
  }
  const partitions = found.flatMap((topic, i) => {
    const kind = processor.inputs[i]!;
    if (topic.compacted && kind.identity.length > 1) {
      throw new Failure(
        `${topic.name} is compacted, but many of its rows share a key, so compaction loses ` +
          'events; set its cleanup.policy to delete',
      );
    }
    return partitionsOf(topic).map((p) => ({ ...p, kind, of: topic, shard: p.partition % shards }));
  });
  return { topics: found, shards, partitions: partitions.sort((a, b) => a.shard - b.shard) };
}

/** Where to read each input from. Fails unless the log goes on from exactly there. */
export async function resume(
  log: Log,
  processor: Processor,
  inputs: Input[],
  control: Control,
  allowTruncatedLog: boolean,
): Promise<Map<Input, Cursor>> {
  const extents = new Map((await log.extents(inputs)).map((e) => [partitionKey(e), e]));
  const rebuild = `run \`tailrace rebuild ${processor.name}\``;
  const cursors = inputs.map(async (input): Promise<[Input, Cursor]> => {
    const cursor = control.cursor(input);
    const extent = extents.get(partitionKey(input))!;
    const place = `partition ${input.partition} of ${input.topic}`;
    if (cursor.offset === 0 && allowTruncatedLog) return [input, { offset: extent.start }];
    if (cursor.offset < extent.start) {
      throw new Failure(
        `${place} starts at offset ${extent.start}, but ${processor.name} has read only to ` +
          `${cursor.offset}: retention has removed events. To go on without them, set ` +
          `"allowTruncatedLog": true in tailrace.config.json and ${rebuild}`,
      );
    }
    if (!(await continues(log, input, cursor, extent))) {
      throw new Failure(
        `${place} is not what ${processor.name} has read up to offset ${cursor.offset}: ` +
          'the topic was made anew, or this is another log. Check --kafka or --data. To replace ' +
          `the views with this log's own, ${rebuild}`,
      );
    }
    return [input, cursor];
  });
  return new Map(await Promise.all(cursors));
}

async function continues(log: Log, input: Input, cursor: Cursor, extent: Extent): Promise<boolean> {
  if (cursor.offset > extent.end) return false;
  // Compaction rewrites batches, and retention may have taken the one to compare.
  if (input.of.compacted || cursor.offset === extent.start) return true;
  const { topic, partition } = input;
  const last = { topic, partition, offset: cursor.offset - 1 };
  const [fetched] = await log.fetch([last], { maxBytes: 1, waitMs: 0 });
  return fetched?.batches[0]?.checksum === cursor.checksum;
}
