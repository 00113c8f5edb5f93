import type { Partition } from './log.ts';

/** Names a partition, in maps and in messages, as Kafka's own tools do: `ratings-3`. */
export function partitionKey({ topic, partition }: Partition): string {
  return `${topic}-${partition}`;
}
