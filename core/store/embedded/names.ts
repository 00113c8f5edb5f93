/**
 * Text of any length inside an lmdb key, which holds under 2 KB. A short name is the key's tail. A
 * long one is cut and followed by its SHA-256, and is kept whole at the head of the value. So keys
 * sort as their names do, except among long names that share all the bytes kept.
 */
import { createHash } from 'node:crypto';

const KEPT_BYTES = 512;
const DIGEST_BYTES = 32;

export function keyOf(prefix: Buffer, name: string): Buffer {
  const length = Buffer.byteLength(name);
  if (length > KEPT_BYTES) {
    const bytes = Buffer.from(name);
    const digest = createHash('sha256').update(bytes).digest();
    return Buffer.concat([prefix, bytes.subarray(0, KEPT_BYTES), digest]);
  }
  const key = Buffer.allocUnsafe(prefix.length + length);
  key.set(prefix);
  key.write(name, prefix.length);
  return key;
}

/** The part of a long name's key that sorts truly; nothing for a short name, where all of it does. */
export function stemOf(prefix: Buffer, key: Buffer): Buffer | undefined {
  return isCut(prefix, key) ? key.subarray(0, -DIGEST_BYTES) : undefined;
}

export function valueOf(prefix: Buffer, key: Buffer, name: string, payload: Buffer): Buffer {
  if (!isCut(prefix, key)) return payload;
  const head = Buffer.allocUnsafe(4 + Buffer.byteLength(name));
  head.writeUInt32BE(head.write(name, 4));
  return Buffer.concat([head, payload]);
}

export function nameIn(prefix: Buffer, key: Buffer, value: Buffer): string {
  return isCut(prefix, key)
    ? value.toString('utf8', 4, 4 + value.readUInt32BE())
    : key.toString('utf8', prefix.length);
}

export function payloadIn(prefix: Buffer, key: Buffer, value: Buffer): Buffer {
  return isCut(prefix, key) ? value.subarray(4 + value.readUInt32BE()) : value;
}

function isCut(prefix: Buffer, key: Buffer): boolean {
  return key.length > prefix.length + KEPT_BYTES;
}
