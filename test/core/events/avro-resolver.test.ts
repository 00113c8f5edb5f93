import avro from 'avsc';
import { expect, test } from 'vitest';
import { AvroInput } from '../../../core/events/avro/input.ts';
import { resolverOf } from '../../../core/events/avro/resolver.ts';
import { typeIn, writerType } from '../../../core/events/avro/schema.ts';
import { articles } from '../../../schemas/bibliography.ts';
import { ratings, titles } from '../../../schemas/ratings.ts';
import { encoded, IN_MICROSECONDS, NEWER, OLDER, record } from '../../producers/schemas.ts';

const resolver = (schema: object, ours: avro.Type) =>
  resolverOf(writerType(JSON.stringify(schema)), ours);
const read = (schema: object, ours: avro.Type, bytes: Buffer) =>
  resolver(schema, ours)(new AvroInput().over(bytes, 0, bytes.length), 0);
const [RATINGS, TITLES, ARTICLES] = [ratings, titles, articles].map(({ schema }) => typeIn(schema));
const vote = { user: 'u', title: 't', rating: 4.5 };
const rating = (types: object) =>
  record('Rating', { user: 'string', title: 'string', rating: 'double', ...types });

const renamed = avro.Type.forSchema({
  type: 'record',
  name: 'Order',
  fields: [
    { name: 'units', aliases: ['count'], type: 'long' },
    { name: 'size', type: { type: 'enum', name: 'Size', symbols: ['S', 'L'], default: 'S' } },
  ],
} as avro.Schema);
const sizes = { type: 'enum', name: 'Size', symbols: ['XL', 'L', 'S'] };

test.each<[string, object, avro.Type, object]>([
  ['an older schema', OLDER, RATINGS, vote],
  ['a newer one', NEWER, RATINGS, { ...vote, timestamp: 7, device: { maker: 'm', apps: ['a'] } }],
  ['a plain long for a time', rating({ timestamp: 'long' }), RATINGS, { ...vote, timestamp: 7 }],
  ['a whole rating', rating({ rating: ['int', 'null'] }), RATINGS, { ...vote, rating: 4 }],
  ['bytes for text', record('Title', { id: 'bytes' }), TITLES, { id: Buffer.from('é') }],
  [
    'an alias and a new symbol',
    record('Order', { count: 'int', size: sizes }),
    renamed,
    { count: 3, size: 'XL' },
  ],
  [
    'a list of older records',
    record('Article', {
      id: 'string',
      authors: { type: 'array', items: record('Authorship', { id: 'string' }) },
    }),
    ARTICLES,
    { id: '1', authors: [{ id: 'a' }] },
  ],
])("%s resolves as by avsc's own resolver", (_, schema, ours, value) => {
  const bytes = encoded(schema, value);
  const theirs = ours.createResolver(avro.Type.forSchema(schema as avro.Schema), {
    ignoreNamespaces: true,
  });
  expect(read(schema, ours, bytes)).toEqual(
    JSON.parse(JSON.stringify(ours.fromBuffer(bytes, theirs))),
  );
});

test('a number serves as an id, in a record of any name whose fields are all nullable', () => {
  const types = { user: ['null', 'long'], title: ['null', 'int'], rating: ['null', 'double'] };
  const schema = record('topLevelRecord', types);
  const bytes = encoded(schema, { user: 42, title: 318, rating: 4 });
  expect(read(schema, RATINGS, bytes)).toMatchObject({ user: '42', title: '318', rating: 4 });
});

test.each<[object, string]>([
  [IN_MICROSECONDS, 'its timestamp is timestamp-micros, not timestamp-millis'],
  [rating({ timestamp: { type: 'int', logicalType: 'date' } }), 'is date, not timestamp-millis'],
  [rating({ user: { type: 'bytes', logicalType: 'decimal' } }), 'its user is decimal, not string'],
  [rating({ rating: 'string' }), 'its rating is string, not double'],
  // It must not read as null, which would withdraw the rating.
  [record('Rating', { user: 'string', title: 'string', score: 'int' }), 'it has no field rating'],
  [{ type: 'string' }, 'it is string, not record'],
])('a schema is refused (%#)', (schema, reason) => {
  expect(() => resolver(schema, RATINGS)).toThrow(reason);
});

test('a branch that does not resolve spoils only the records that take it', () => {
  const schema = rating({ rating: ['double', 'string'] });
  expect(read(schema, RATINGS, encoded(schema, vote))).toMatchObject(vote);
  const bad = encoded(schema, { ...vote, rating: 'good' });
  expect(() => read(schema, RATINGS, bad)).toThrow('its rating is string');
});

test('values that take no bytes cannot fill the heap', () => {
  const lists = { type: 'array', items: { type: 'array', items: 'null' } };
  const full = Buffer.from('c09a0c00', 'hex');
  const bytes = Buffer.concat([Buffer.from('0231d00f', 'hex'), ...Array(1000).fill(full)]);
  const schema = record('Title', { id: 'string', extra: lists });
  expect(() => read(schema, TITLES, bytes)).toThrow('more than 1000000 values');
});
