import { readFileSync } from 'node:fs';
import avro from 'avsc';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BadEvent } from '../../../core/errors.ts';
import { AvroInput } from '../../../core/events/avro/input.ts';
import { readerOf } from '../../../core/events/avro/reader.ts';
import { Codec } from '../../../core/events/codec.ts';
import { fingerprint } from '../../../core/events/avro/fingerprint.ts';
import { kinds } from '../../../schemas/kinds.ts';
import { titles } from '../../../schemas/ratings.ts';

const codec = Codec.of(titles);
const decode = (bytes: Buffer) => codec.decode(bytes, 0, bytes.length);
function encode(event) {
  const bytes = Buffer.alloc(1 << 16);
  return bytes.subarray(0, codec.encode(event, bytes, 0));
}
function read(type: avro.Type, bytes: Buffer) {
  return readerOf(type)(Object.assign(new AvroInput(), { bytes, end: bytes.length }), 0);
}
const sample = encode(titles.read({ id: '1', name: 'Night Ferry', keywords: ['drama'] }));

test("fingerprints are those of Avro's own test vectors", () => {
  expect(BigInt.asIntN(64, fingerprint('"null"'))).toBe(7195948357588979594n);
  expect(BigInt.asIntN(64, fingerprint('"int"'))).toBe(8247732601305521295n);
});

test.each(kinds.map((kind) => [kind.name, kind]))(
  '%s have the fields of their schema',
  (_, kind) => {
    const { fields } = JSON.parse(readFileSync(kind.schema, 'utf8'));
    expect(kind.fields).toEqual(fields.map(({ name }) => name));
  },
);

test('an event reads back as it was written', () => {
  const text = fc.string({ unit: 'binary' });
  const event = fc.record({
    id: text,
    name: fc.option(text),
    keywords: fc.array(text),
    deleted: fc.boolean(),
  });
  fc.assert(
    fc.property(event, (fields) => {
      expect(decode(encode(fields))).toEqual({ ...fields });
    }),
    { seed: 7 },
  );
});

test('every Avro type reads as avsc wrote it', () => {
  const fields = Object.entries({
    int: 'int',
    long: 'long',
    float: 'float',
    bytes: 'bytes',
    fixed: { type: 'fixed', name: 'Pair', size: 2 },
    suit: { type: 'enum', name: 'Suit', symbols: ['A', 'B'] },
    map: { type: 'map', values: { type: 'array', items: 'double' } },
    next: ['null', 'Everything'],
  }).map(([name, type]) => ({ name, type }));
  const type = avro.Type.forSchema({ type: 'record', name: 'Everything', fields });
  const bytes = Buffer.from([1, 255]);
  const last = {
    int: -3,
    long: 2 ** 50,
    float: 0.5,
    bytes,
    fixed: bytes,
    suit: 'B',
    map: {},
    next: null,
  };
  const value = { ...last, map: { a: [1.5, -2] }, next: last };
  expect(read(type, type.toBuffer(value))).toEqual(value);
});

test('a long beyond 2^53 keeps its digits', () => {
  const largest = Buffer.from('feffffffffffffffff01', 'hex');
  expect(read(avro.Type.forSchema('long'), largest)).toBe('9223372036854775807');
});

test('a plain JSON object is read too', () => {
  expect(decode(Buffer.from(' {"id": 7}'))).toEqual({ id: 7 });
});

describe('a bad record is refused with its reason', () => {
  const header = sample.subarray(0, 10);
  test.each([
    [/cut short/, sample.subarray(0, -2)],
    [/longer than its schema/, Buffer.concat([sample, Buffer.of(0)])],
    [/claims 1000000000 items/, Buffer.concat([header, Buffer.from('02310080a8d6b907', 'hex')])],
    [/fingerprint 0000000000000000/, Buffer.from('c301000000000000000000', 'hex')],
    [/schema 7 of a schema registry/, Buffer.from('000000000702', 'hex')],
    [/neither single-object Avro nor JSON/, Buffer.from('1,2,3')],
    [/not an object/, Buffer.from('[1]')],
  ])('%s', (reason, bytes) => {
    expect(() => decode(bytes)).toThrow(reason);
  });

  test('whatever its bytes', () => {
    const property = fc.property(fc.uint8Array({ maxLength: 40 }), (noise) => {
      try {
        titles.read(decode(Buffer.concat([header, noise])));
      } catch (error) {
        expect(error).toBeInstanceOf(BadEvent);
      }
    });
    fc.assert(property, { seed: 9, numRuns: 2000 });
  });
});
