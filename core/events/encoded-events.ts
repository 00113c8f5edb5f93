/**
 * Small events that a reader has written as Avro itself, in their kind's own schema and normal form.
 * Each is `PREFIX_BYTES` of lengths and then its fields, among which lies its key.
 */
export interface EncodedEvents {
  bytes: Buffer;
  start: number;
  end: number;
  count: number;
}

/** One byte each: the length of the fields, where the key starts in them, and the key's length. */
export const PREFIX = { length: 0, keyStart: 1, keyLength: 2 } as const;
export const PREFIX_BYTES = 3;
