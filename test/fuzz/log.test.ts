import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { compressFrameSync } from 'lz4-napi';
import snappyjs from 'snappyjs';
import { expect, test } from 'vitest';
import { Failure } from '../../core/errors.ts';
import { HEADER } from '../../core/log/batch-header.ts';
import { BatchWriter } from '../../core/log/batch-writer.ts';
import {
  decodeClaim,
  decodeShare,
  encodeClaim,
  encodeShare,
} from '../../core/log/kafka/group-messages.ts';
import { shareShards } from '../../core/log/kafka/share-shards.ts';
import { readBatches } from '../../core/log/record-batch.ts';
import { batchOf, rebuilt, recordsOf, xerial } from '../core/log/records.ts';
import { damagedBytes, seeded, unlessRefused } from './fuzzing.ts';

const bytes = fc.string({ maxLength: 30 }).map((text) => Buffer.from(text.repeat(3)));
const batch = fc
  .array(fc.tuple(fc.option(bytes), fc.option(bytes), fc.nat(), fc.boolean()), {
    minLength: 1,
    maxLength: 4,
  })
  .map((records) => {
    const writer = new BatchWriter();
    for (const [key, value, time, headed] of records)
      writer.add(key, value, time, headed ? { origin: '1:2' } : undefined);
    return writer.finish();
  });

/** Node 20 has no zstd compressor, so this is a frame of one raw block. */
function storedZstd(body: Buffer): Buffer {
  const header = Buffer.from('28b52ffd0038000000', 'hex');
  header.writeUIntLE((body.length << 3) | 1, 6, 3);
  return Buffer.concat([header, body]);
}

/** Reads every record, each of which must lie within its bytes. */
async function walk(fetched: Buffer) {
  const batches = await readBatches(fetched).catch((error) => {
    expect(error).toBeInstanceOf(Failure);
    return [];
  });
  for (const read of batches) {
    for (const record = read.records(); record.next();) {
      if (record.flaw === undefined) record.header('origin');
      expect(record.keyStart <= record.keyEnd && record.valueStart <= record.valueEnd).toBe(true);
      expect(Math.max(record.keyEnd, record.valueEnd)).toBeLessThanOrEqual(record.bytes.length);
    }
  }
  return batches;
}

test('damaged batches are read within their bounds or refused, whether the checksum holds or not', async () => {
  const property = fc.asyncProperty(damagedBytes(batch), async (damaged) => {
    await walk(damaged);
    if (damaged.length >= HEADER.records)
      await walk(rebuilt(damaged, damaged.readInt16BE(HEADER.attributes)));
  });
  await fc.assert(property, seeded(500));
});

const compressions: [string, number, (body: Buffer) => Buffer][] = [
  ['gzip', 1, gzipSync],
  ['snappy', 2, snappyjs.compress],
  [
    'framed snappy',
    2,
    (body) => xerial(...[body.subarray(0, 5), body.subarray(5)].map(snappyjs.compress)),
  ],
  ['lz4', 3, compressFrameSync],
  ['zstd', 4, storedZstd],
];

test.each(compressions)(
  '%s gives back its records, and damage costs no other batch',
  async (_, code, compress) => {
    const cases = batch.chain((plain) => {
      const body = compress(plain.subarray(HEADER.records));
      return damagedBytes(fc.constant(body)).map((damaged) => ({ plain, body, damaged }));
    });
    const property = fc.asyncProperty(cases, async ({ plain, body, damaged }) => {
      expect(recordsOf(await walk(rebuilt(plain, code, body)))).toEqual(
        recordsOf(await walk(plain)),
      );
      const batches = await walk(Buffer.concat([rebuilt(plain, code, damaged), batchOf('next')]));
      expect(String(recordsOf(batches).at(-1)?.value)).toBe('next');
    });
    await fc.assert(property, seeded(100));
  },
);

test("damage to zstd's entropy-coded blocks costs no other batch", async () => {
  // `seq 1 60 | sed 's/$/ is a number/' | zstd -19`
  const frame = Buffer.from(
    '28b52ffd0468cd0200f2040f11b0b901c06309fc610a89eceedee39de040b6a27935f16e2a9a5713ef96a27935f16e289a5713ef76a27935f16e17cdab8907522167a1308232e1013ba810e8ee77e0e7107ed00768df74da379daa969fccab8b9952ad715994',
    'hex',
  );
  const property = fc.asyncProperty(damagedBytes(fc.constant(frame)), async (damaged) => {
    const batches = await walk(Buffer.concat([rebuilt(batchOf('a'), 4, damaged), batchOf('next')]));
    expect(String(recordsOf(batches).at(-1)?.value)).toBe('next');
  });
  await fc.assert(property, seeded(200));
});

const group = { topics: ['a', 'b'], shards: 4 };
const shards = fc.subarray([0, 1, 2, 3]);

test('claims and shares read as they were written', () => {
  const property = fc.property(shards, fc.nat(), (held, generation) => {
    const claim = decodeClaim('me', encodeClaim(group, held, generation));
    expect(claim).toEqual({ member: 'me', shards: held, generation });
    const topics = new Map(group.topics.map((topic) => [topic, { partitions: 8 }]));
    expect(decodeShare(encodeShare(group, held, topics))).toEqual(held);
  });
  fc.assert(property, seeded(20));
});

test("whatever a member claims, each of a group's shards gets one owner", () => {
  const claim = fc
    .tuple(shards, fc.nat())
    .map(([held, generation]) => encodeClaim(group, held, generation));
  const property = fc.property(damagedBytes(claim), claim, (...messages) => {
    const claims = messages.map((message, i) => decodeClaim(`member ${i}`, message));
    expect([...shareShards(4, claims).values()].flat().sort((a, b) => a - b)).toEqual([0, 1, 2, 3]);
  });
  fc.assert(property, seeded(500));
});

test('a damaged share is a list of shards, or is refused', () => {
  const share = shards.map((own) => encodeShare(group, own, new Map([['a', { partitions: 4 }]])));
  const property = fc.property(damagedBytes(share), (message) =>
    (unlessRefused(() => decodeShare(message), Failure) ?? []).every(Number.isInteger),
  );
  fc.assert(property, seeded(500));
});
