/**
 * The fixed header of a record batch. The checksum covers everything from the attributes on, so a
 * log may assign the base offset without touching it, but a producer's stamp must renew it.
 */
import { crc32c } from '@node-rs/crc32';

/** Where each field starts. */
export const HEADER = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  checksum: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  producerEpoch: 51,
  baseSequence: 53,
  count: 57,
  records: 61,
} as const;

export const MAGIC = 2;

export function checksumOf(batch: Buffer): number {
  return crc32c(batch.subarray(HEADER.attributes));
}

export function countOf(batch: Buffer): number {
  return batch.readInt32BE(HEADER.count);
}

/** Exact up to 2^53, which holds any real offset or timestamp. */
export function readInt64(bytes: Buffer, at: number): number {
  return bytes.readInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4);
}

export function writeInt64(bytes: Buffer, at: number, value: number): void {
  bytes.writeInt32BE(Math.floor(value / 2 ** 32), at);
  bytes.writeUInt32BE(value >>> 0, at + 4);
}

/** Names the batch's producer, or none with three times -1, and seals it with its checksum. */
export function stamp(batch: Buffer, producerId: number, epoch: number, sequence: number): void {
  writeInt64(batch, HEADER.producerId, producerId);
  batch.writeInt16BE(epoch, HEADER.producerEpoch);
  batch.writeInt32BE(sequence, HEADER.baseSequence);
  batch.writeUInt32BE(checksumOf(batch), HEADER.checksum);
}
