/**
 * The default partitioner of Kafka's Java client, so that its producers and ours agree on where a
 * key belongs. kafkajs computes the same murmur2 with BigInt, at over ten times the cost.
 */
const SEED = 0x9747b28c;
const M = 0x5bd1e995;

/** The partition of the key in `key[start, start + length)`. */
export function partitionOf(
  key: Uint8Array,
  length: number,
  partitions: number,
  start = 0,
): number {
  let hash = SEED ^ length;
  let at = start;
  for (const end = start + (length & ~3); at < end; at += 4) {
    let word = key[at]! | (key[at + 1]! << 8) | (key[at + 2]! << 16) | (key[at + 3]! << 24);
    word = Math.imul(word, M);
    hash = Math.imul(hash, M) ^ Math.imul(word ^ (word >>> 24), M);
  }

  const left = length & 3;
  if (left > 2) hash ^= key[at + 2]! << 16;
  if (left > 1) hash ^= key[at + 1]! << 8;
  if (left > 0) hash = Math.imul(hash ^ key[at]!, M);

  hash = Math.imul(hash ^ (hash >>> 13), M);
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions;
}
