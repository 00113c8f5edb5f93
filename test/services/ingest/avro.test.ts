/** Files written by fastavro and by Java, in every compression, are in test/producers. */
import { Readable } from 'node:stream';
import { deflateRawSync, gzipSync } from 'node:zlib';
import { crc32 } from '@node-rs/crc32';
import avro from 'avsc';
import fc from 'fast-check';
import snappyjs from 'snappyjs';
import { describe, expect, test } from 'vitest';
import { authors } from '../../../schemas/bibliography.ts';
import { ratings } from '../../../schemas/ratings.ts';
import { container } from '../../producers/container.ts';
import { IN_MICROSECONDS, NEWER, RATING, record } from '../../producers/schemas.ts';
import { ingestPath, ingestText } from './fixtures.ts';

const vote = (user: string, rating = 4) => ({ user, title: 't', rating, timestamp: 7 });
const whole = container(RATING, [[vote('a'), vote('b')], [vote('c')]]);

test('a pipe that gives a byte at a time is read as a file is', async () => {
  const stdin = Readable.from([...whole].map((byte) => Buffer.of(byte)));
  const { events, file } = await ingestPath('-', { stdin });
  expect(events).toEqual(['a', 'b', 'c'].map((user) => vote(user)));
  expect(file).toMatchObject({ status: 'read', format: 'Avro', kinds: ['ratings'] });
});

test('a gzipped file is read, and fails if it is cut short', async () => {
  const gzipped = gzipSync(whole);
  expect((await ingestText(gzipped)).events).toEqual(['a', 'b', 'c'].map((user) => vote(user)));
  expect((await ingestText(gzipped.subarray(0, -6))).file.reason).toContain('cut short');
});

test('times that look like seconds draw one warning', async () => {
  const block = [{ ...vote('a'), timestamp: 978_300_760 }];
  const { warnings } = await ingestText(container(RATING, [block, block]));
  expect(warnings).toEqual([expect.stringContaining('timestamp looks like seconds')]);
  expect((await ingestText(whole)).warnings).toEqual([]);
});

test('a bad record is a reject, by its number and as JSON, and the rest go on', async () => {
  const device = { maker: 'm', apps: [] };
  const values = [vote('a'), vote('b', NaN), vote('c')].map((value) => [{ ...value, device }]);
  const { events, problems, rejects } = await ingestText(container(NEWER, values));
  expect([events.length, problems]).toEqual([2, ['2: rating NaN is not a number']]);
  expect(JSON.parse(String(rejects[0].bytes))).toEqual({ ...vote('b'), rating: 'NaN' });
});

describe('the kind', () => {
  const named = record('Row', { id: 'string', name: 'string' });
  const person = container(named, [[{ id: '1', name: 'Ada' }]]);

  test('follows from the fields where the name is foreign', async () => {
    const { file } = await ingestText(container({ ...RATING, name: 'Row' }, [[vote('a')]]));
    expect(file).toMatchObject({ kinds: ['ratings'], published: 1 });
  });

  test("is left to --as or the file's name where the fields fit two", async () => {
    expect((await ingestText(person)).file.reason).toContain('--as titles|authors');
    expect((await ingestText(person, { kind: authors })).file.kinds).toEqual(['authors']);
    expect((await ingestText(person, {}, 'authors.avro')).file.kinds).toEqual(['authors']);
  });

  test('is not guessed from one common field', async () => {
    const pets = container(record('Pet', { name: 'string', age: 'int' }), [
      [{ name: 'a', age: 1 }],
    ]);
    expect((await ingestText(pets)).file).toMatchObject({ status: 'failed', published: 0 });
  });

  test('must have a schema that resolves', async () => {
    const micros = await ingestText(container(IN_MICROSECONDS, [[vote('a')]]));
    expect(micros.file.reason).toContain('its timestamp is timestamp-micros');
    expect((await ingestText(person, { kind: ratings })).file.reason).toContain('no field user');
  });
});

test('a file cut anywhere but between blocks fails, and keeps its whole blocks', async () => {
  const header = container(RATING, []).length;
  const firstEnd = container(RATING, [[vote('a'), vote('b')]]).length;
  const cuts = [4, 5, 30, ...Array.from(whole.keys()).slice(header - 17)];
  for (const cut of cuts.filter((at) => at !== header && at !== firstEnd)) {
    const { file } = await ingestText(whole.subarray(0, cut));
    expect([file.reason, file.published], `at ${cut}`).toEqual([
      expect.stringContaining('is cut short'),
      cut > firstEnd ? 2 : 0,
    ]);
  }
});

const long = (value: number) => avro.Type.forSchema('long').toBuffer(value);
const claiming = (count: number, length: number) =>
  Buffer.concat([container(RATING, []), long(count), long(length), whole.subarray(-16)]);
const stored = (codec: string, compress: (bytes: Buffer) => Buffer) =>
  container(RATING, [[vote('a')]], { codec, compress });
const snappy = (offBy: number) => (bytes: Buffer) => {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(crc32(bytes) + offBy);
  return Buffer.concat([snappyjs.compress(bytes), checksum]);
};

test.each<[string, () => Buffer]>([
  ['does not end in its marker', () => Buffer.from(whole).fill(0, whole.length - 1)],
  ['claims over 64 MiB', () => claiming(1, 2 ** 40)],
  ['claims 1000000000 records', () => claiming(1e9, 0)],
  ['longer than its records', () => stored('null', (bytes) => Buffer.concat([bytes, bytes]))],
  ['checksum does not match', () => stored('snappy', snappy(1))],
  ['compression "xz" cannot be read', () => stored('xz', (bytes) => bytes)],
  [
    'expands past 128 MiB',
    () => stored('deflate', () => deflateRawSync(Buffer.alloc(129 << 20), { level: 1 })),
  ],
])('a file fails: %s', async (reason, bytes) => {
  const { file } = await ingestText(bytes());
  expect([file.status, file.reason]).toEqual(['failed', expect.stringContaining(reason)]);
});

test('whatever byte is damaged, each record is accounted for or the file fails', async () => {
  const damage = fc.tuple(fc.integer({ min: 4, max: whole.length - 1 }), fc.nat(255));
  const property = fc.asyncProperty(damage, async ([at, byte]) => {
    const stdin = Readable.from([Buffer.from(whole).fill(byte, at, at + 1)]);
    const { file } = await ingestPath('-', { stdin });
    if (file.status !== 'failed') expect(file.published + file.rejected).toBe(3);
  });
  await fc.assert(property, { seed: 11, numRuns: 300 });
});
