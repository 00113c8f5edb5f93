/** Our schemas, and versions of them that other producers might hold. */
import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { ratings, titles } from '../../schemas/ratings.ts';

export const RATING = JSON.parse(readFileSync(ratings.schema, 'utf8'));
export const TITLE = JSON.parse(readFileSync(titles.schema, 'utf8'));

export function record(name: string, types: Record<string, unknown>) {
  const fields = Object.entries(types).map(([name, type]) => ({ name, type }));
  return { type: 'record', name, namespace: 'tailrace', fields };
}

const time = (logicalType: string) => ['null', { type: 'long', logicalType }];
const ids = { user: 'string', title: 'string' };

/** No time, and a narrower number. */
export const OLDER = record('Rating', { ...ids, rating: 'float' });
/** More fields, in another order. */
export const NEWER = record('Rating', {
  device: record('Device', { maker: 'string', apps: { type: 'array', items: 'string' } }),
  timestamp: time('timestamp-millis'),
  rating: ['null', 'double'],
  title: 'string',
  user: 'string',
});
/** Encodes exactly as ours does. */
export const IN_MICROSECONDS = record('Rating', {
  ...ids,
  rating: ['null', 'double'],
  timestamp: time('timestamp-micros'),
});

export function encoded(schema: object, value: object): Buffer {
  return avro.Type.forSchema(schema as avro.Schema).toBuffer(value);
}

/** A value in a registry's framing. */
export function framed(id: number, payload: Buffer | string): Buffer {
  const frame = Buffer.alloc(5);
  frame.writeUInt32BE(id, 1);
  return Buffer.concat([frame, Buffer.from(payload)]);
}
