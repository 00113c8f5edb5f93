/** Finds, creates and measures topics. */
import { Unavailable } from '../../errors.ts';
import type { Extent, Partition, Topic } from '../log.ts';
import { partitionKey } from '../partition-key.ts';
import { MAX_BATCH_BYTES } from '../record-batch.ts';
import { checkTopicName } from '../refusals.ts';
import { createTopics, describeConfigs, listOffsets } from './calls.ts';
import type { Cluster } from './cluster.ts';
import { check, CODE } from './error-codes.ts';

const TOPIC_RESOURCE = 2;
const CLUSTER_DEFAULT = -1;
const EARLIEST = -2;
const LATEST = -1;

const CONFIG = [
  { name: 'cleanup.policy', value: 'delete' },
  { name: 'retention.ms', value: '-1' },
  { name: 'retention.bytes', value: '-1' },
  { name: 'max.message.bytes', value: String(MAX_BATCH_BYTES) },
];

export async function findTopics(cluster: Cluster, names: string[]): Promise<Topic[]> {
  names.forEach(checkTopicName);
  const found = await cluster.describe(names);
  if (found.size === 0) return [];

  const resources = [...found.keys()].map((name) => {
    return { type: TOPIC_RESOURCE, name, configNames: ['cleanup.policy'] };
  });
  const compacted = new Set<string>();
  for (const resource of (await cluster.ask(describeConfigs({ resources }))).resources) {
    const { errorCode, resourceName, configEntries } = resource;
    check(errorCode, `show the settings of ${resourceName}`);
    if (configEntries[0]?.configValue.includes('compact')) compacted.add(resourceName);
  }
  return names.flatMap((name) => {
    const topic = found.get(name);
    if (!topic) return [];
    return [{ name, id: topic.id, partitions: topic.partitions, compacted: compacted.has(name) }];
  });
}

export async function ensureTopics(
  cluster: Cluster,
  names: string[],
  partitions: number,
): Promise<Topic[]> {
  const existing = await cluster.persist(() => findTopics(cluster, names));
  const missing = [...new Set(names)].filter((name) => !existing.some((t) => t.name === name));
  if (missing.length === 0) return existing;

  return cluster.persist(async () => {
    await create(cluster, missing, partitions);
    const topics = await findTopics(cluster, names);
    if (topics.length < names.length) {
      throw new Unavailable(`Kafka is still creating ${missing.join(', ')}; try again`);
    }
    // Metadata names a leader before that broker is ready to serve.
    await findExtents(cluster, topics.flatMap(partitionsOf));
    return topics;
  }, cluster.outageMs);
}

export async function findExtents(cluster: Cluster, partitions: Partition[]): Promise<Extent[]> {
  const distinct = new Map(partitions.map((each) => [partitionKey(each), each]));
  const groups = await cluster.byLeader([...distinct.values()]);
  const starts = await offsetsAt(cluster, groups, EARLIEST);
  const ends = await offsetsAt(cluster, groups, LATEST);
  return partitions.map(({ topic, partition }) => {
    const key = partitionKey({ topic, partition });
    return { topic, partition, start: starts.get(key)!, end: ends.get(key)! };
  });
}

async function create(cluster: Cluster, names: string[], numPartitions: number): Promise<void> {
  const { replicationFactor = CLUSTER_DEFAULT } = cluster.options;
  const topics = names.map((topic) => {
    return { topic, numPartitions, replicationFactor, configEntries: CONFIG };
  });
  const { topicErrors } = await cluster.askController(createTopics({ topics, timeout: 10_000 }));
  for (const { topic, errorCode, errorMessage } of topicErrors) {
    if (errorCode !== CODE.topicExists) check(errorCode, `create ${topic}`, errorMessage);
  }
}

function partitionsOf({ name, partitions }: Topic): Partition[] {
  return Array.from({ length: partitions }, (_, partition) => ({ topic: name, partition }));
}

async function offsetsAt(
  cluster: Cluster,
  groups: [address: string, led: Partition[]][],
  timestamp: number,
): Promise<Map<string, number>> {
  const replies = groups.map(([address, led]) => {
    const topics = led.map(({ topic, partition }) => {
      return { topic, partitions: [{ partition, timestamp }] };
    });
    return cluster.send(address, listOffsets({ topics }));
  });
  const offsets = new Map<string, number>();
  for (const { topic, partitions } of (await Promise.all(replies)).flatMap((r) => r.responses)) {
    for (const { partition, errorCode, offset } of partitions) {
      const key = partitionKey({ topic, partition });
      check(errorCode, `give the offsets of ${key}`);
      offsets.set(key, Number(offset));
    }
  }
  return offsets;
}
