import { partitionOf } from '../log/partitioner.ts';

let scratch = Buffer.alloc(4096);

/** Writes a key as UTF-8 at the start of a buffer with room for it, and returns its length. */
export function writeKey(key: string, bytes: Buffer): number {
  // Keys are mostly a few ASCII characters, for which this loop beats the call into Node.
  for (let i = 0; i < key.length; i++) {
    const code = key.charCodeAt(i);
    if (code > 0x7f) return bytes.write(key);
    bytes[i] = code;
  }
  return key.length;
}

export function partitionOfKey(key: string, partitions: number): number {
  if (scratch.length < key.length * 3) scratch = Buffer.alloc(key.length * 3);
  return partitionOf(scratch, writeKey(key, scratch), partitions);
}
