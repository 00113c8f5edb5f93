import avro from 'avsc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BadEvent } from '../../core/errors.ts';
import { AvroInput } from '../../core/events/avro/input.ts';
import { readerOf } from '../../core/events/avro/reader.ts';
import { resolverOf } from '../../core/events/avro/resolver.ts';
import { typeIn, writerType } from '../../core/events/avro/schema.ts';
import { Codec } from '../../core/events/codec.ts';
import { articles } from '../../schemas/bibliography.ts';
import { kinds } from '../../schemas/kinds.ts';
import { damagedBytes, damagedText, seeded, unlessRefused } from './fuzzing.ts';

const nested = {
  type: 'record',
  name: 'Nested',
  fields: Object.entries({
    flag: 'boolean',
    whole: 'long',
    real: 'double',
    text: 'string',
    bytes: { type: 'fixed', name: 'Two', size: 2 },
    size: { type: 'enum', name: 'Size', symbols: ['S', 'L'] },
    lists: { type: 'array', items: { type: 'array', items: 'int' } },
    next: ['null', 'Nested'],
  }).map(([name, type]) => ({ name, type })),
};
const type = avro.Type.forSchema(nested, { wrapUnions: 'never' });
const { value } = fc.letrec((tie) => ({
  value: fc.record({
    flag: fc.boolean(),
    whole: fc.integer({ min: -(2 ** 51), max: 2 ** 51 }),
    real: fc.double(),
    text: fc.string({ unit: 'grapheme' }),
    bytes: fc.constant(Buffer.from('ab')),
    size: fc.constantFrom('S', 'L'),
    lists: fc.array(fc.array(fc.integer(), { maxLength: 3 }), { maxLength: 3 }),
    next: fc.option(tie('value'), { freq: 2, maxDepth: 3 }),
  }),
}));

test('the Avro reader gives what avsc does, and never reads past its range', () => {
  const read = readerOf(type);
  const encoded = value.map((record) => type.toBuffer(record));
  const property = fc.property(encoded, damagedBytes(encoded), (valid, damaged) => {
    const over = (bytes: Buffer) =>
      new AvroInput().over(Buffer.concat([bytes, valid]), 0, bytes.length);
    expect(read(over(valid), 0)).toEqual(type.fromBuffer(valid));
    const input = over(damaged);
    const record = unlessRefused(() => read(input, 0), BadEvent);
    expect(input.remaining).toBeGreaterThanOrEqual(0);
    // avsc trusts counts, so it sees only what has passed. It cannot hold the widest numbers.
    if (type.isValid(record) && !/\d{16}[,\]]"text/.test(JSON.stringify(record))) {
      const theirs = unlessRefused(() => type.decode(damaged).value, Error);
      if (theirs) expect(record).toEqual(theirs);
    }
  });
  fc.assert(property, seeded(400));
});

const article = articles.read({
  id: 'a',
  title: 'Tides',
  year: 2020,
  authors: [{ id: '1', name: 'Ann', org: 'Sea' }, 'Bo'],
  venueType: 'journal',
  keywords: ['sea', 'moon'],
  references: ['b'],
});

/** An event, once read, must read as itself. */
function expectEventOrRefusal(kind, raw: () => object) {
  const event = unlessRefused(() => kind.read(raw()), BadEvent);
  if (event) expect(kind.read(event)).toEqual(event);
}

test('a damaged record is an event in its normal form, or is refused', () => {
  const codec = Codec.of(articles);
  const room = Buffer.alloc(1000);
  const encodings = [
    room.subarray(0, codec.encode(article, room, 0)),
    Buffer.from(JSON.stringify(article)),
  ];
  const property = fc.property(damagedBytes(fc.constantFrom(...encodings)), (bytes) =>
    expectEventOrRefusal(articles, () => codec.decode(bytes, 0, bytes.length)),
  );
  fc.assert(property, seeded(1000));
});

test('any value in any field gives an event in its normal form, or is refused', () => {
  const odd = fc.oneof(
    fc.anything({ withBigInt: true, withNullPrototype: true, withDate: true, maxDepth: 2 }),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.property(fc.constantFrom(...kinds), fc.nat(), odd, (kind, n, given) => {
    const needed = Object.fromEntries(kind.required.map((field) => [field, '1']));
    const field = kind.fields[n % kind.fields.length];
    expectEventOrRefusal(kind, () => ({ ...needed, rating: 1, [field]: given }));
  });
  fc.assert(property, seeded(1000));
});

test("a writer's damaged schema resolves, or is refused", () => {
  const ours = typeIn(articles.schema);
  const names = ['null', 'long', 'string', 'bytes', 'map', 'array', 'record', 'fixed', '__proto__'];
  const swapped = fc.tuple(fc.nat(150), fc.constantFrom(...names)).map(([n, name]) => {
    let seen = 0;
    return JSON.stringify(ours.schema()).replace(/"\w+"/g, (word) =>
      seen++ === n ? `"${name}"` : word,
    );
  });
  const bytes = ours.toBuffer(article);
  const property = fc.property(
    fc.oneof(swapped, damagedText(swapped, ['"', '[', '{}', ','])),
    (schema) =>
      expectEventOrRefusal(articles, () =>
        resolverOf(writerType(schema), ours)(new AvroInput().over(bytes, 0, bytes.length), 0),
      ),
  );
  fc.assert(property, seeded(200));
});
