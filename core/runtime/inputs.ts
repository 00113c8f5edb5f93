/** A processor's topics, and the checks that they are still the ones its views were built from. */
import { Failure, Unavailable } from '../errors.ts';
import type { Codec } from '../events/codec.ts';
import type { Kind } from '../events/kind.ts';
import { partitionsOf, type Topics } from '../events/topics.ts';
import type { Extent, Log, Partition, Topic } from '../log/log.ts';
import { partitionKey } from '../log/partition-key.ts';
import { sameId } from '../log/same-edition.ts';
import type { Control, Cursor } from './control/control.ts';
import type { Processor } from './processor.ts';

const ALLOW = 'set "allowTruncatedLog": true in tailrace.config.json';

/** One partition that a processor reads. */
export interface Input extends Partition {
  kind: Kind;
  codec: Codec<object>;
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
        'add partitions until they agree, or publish the data again under a new --topic-prefix ' +
        'and --namespace',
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
    const shared = { kind, codec: topics.codecOf(kind), of: topic };
    return partitionsOf(topic).map((p) => ({ ...p, ...shared, shard: p.partition % shards }));
  });
  return { topics: found, shards, partitions: partitions.sort((a, b) => a.shard - b.shard) };
}

/** Fails if a topic that the views were built from is gone. Creating it would only hide that. */
export async function checkNoneDeleted(
  processor: Processor,
  topics: Topics,
  control: Control,
): Promise<void> {
  const read = processor.inputs
    .map((kind) => topics.nameOf(kind))
    .filter((name) => control.cursors(name).length > 0);
  const found = await topics.log.topics(read);
  const gone = read.find((name) => !found.some((topic) => topic.name === name));
  if (gone) throw otherTopic(processor, `${gone}, which ${processor.name} has read, is gone`);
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
  const { name } = processor;
  const cursors = inputs.map(async (input): Promise<[Input, Cursor]> => {
    const cursor = control.cursor(input);
    const extent = extents.get(partitionKey(input))!;
    const place = `partition ${input.partition} of ${input.topic}`;
    const topicId = input.of.id;
    if (cursor.offset === 0) {
      if (extent.start === 0 || allowTruncatedLog)
        return [input, { offset: extent.start, topicId }];
      throw new Failure(
        `${place} starts at offset ${extent.start}: retention has removed events, so ${name} ` +
          `cannot be built or verified in full. To work from those that are left, ${ALLOW}`,
      );
    }
    if (cursor.offset < extent.start) {
      throw new Failure(
        `${place} starts at offset ${extent.start}, but ${name} has read only to ` +
          `${cursor.offset}: retention has removed events. To replace the views with those of ` +
          `the events that are left, ${ALLOW} and run \`tailrace rebuild ${name}\``,
      );
    }
    if (!(await continues(log, input, cursor, extent))) {
      const read = `what ${name} has read up to offset ${cursor.offset}`;
      throw otherTopic(processor, `${place} is not ${read}`);
    }
    return [input, { ...cursor, topicId }];
  });
  return new Map(await Promise.all(cursors));
}

/** The checksum has the last word where it can, so that a byte-exact copy of a topic will do. */
async function continues(log: Log, input: Input, cursor: Cursor, extent: Extent): Promise<boolean> {
  if (cursor.offset > extent.end) return false;
  // Compaction rewrites batches, and retention may have taken the one to compare.
  if (input.of.compacted || cursor.offset === extent.start) {
    return sameId(cursor.topicId, input.of.id);
  }
  const { topic, partition } = input;
  const last = { topic, partition, offset: cursor.offset - 1 };
  const [fetched] = await log.fetch([last], { maxBytes: 1, waitMs: 0 });
  if (!fetched) throw new Unavailable(`${partitionKey(input)} is changing its leader; try again`);
  return fetched.batches[0]!.checksum === cursor.checksum;
}

function otherTopic({ name }: Processor, finding: string): Failure {
  return new Failure(
    `${finding}: the topic was deleted or made anew, or this is another log. Check --kafka or ` +
      `--data. To replace the views with this log's own, run \`tailrace rebuild ${name}\``,
  );
}
