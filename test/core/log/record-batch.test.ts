import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { compressFrameSync } from 'lz4-napi';
import snappyjs from 'snappyjs';
import { describe, expect, it } from 'vitest';
import { HEADER, writeInt64 } from '../../../core/log/batch-header.ts';
import { BatchWriter } from '../../../core/log/batch-writer.ts';
import { readBatches } from '../../../core/log/record-batch.ts';
import { batchOf, rebuilt, recordsOf, valuesOf, xerial } from './records.ts';

const require = createRequire(import.meta.url);
const Decoder = require('kafkajs/src/protocol/decoder');
const decodeWithKafkajs = require('kafkajs/src/protocol/recordBatch/v0/decoder');

const seeded = { seed: 1, numRuns: 50 };
const bytes = fc.uint8Array({ maxLength: 300, size: 'max' }).map((array) => Buffer.from(array));
const timestamp = fc.integer({ min: 0, max: 2 ** 42 });
const records = fc.array(fc.record({ key: fc.option(bytes), value: fc.option(bytes), timestamp }), {
  minLength: 1,
});

describe('a written batch', () => {
  it('reads back the same here and in kafkajs', async () => {
    const writer = new BatchWriter();
    const property = fc.asyncProperty(records, async (written) => {
      for (const { key, value, timestamp } of written) writer.add(key, value, timestamp);
      const { size, count } = writer;
      const batch = writer.finish();
      const expected = written.map((record, offset) => ({ ...record, offset }));

      expect([size, count]).toEqual([batch.length, written.length]);
      expect(recordsOf(await readBatches(batch))).toEqual(expected);
      expect((await decodeWithKafkajs(new Decoder(batch))).records).toMatchObject(
        expected.map((r) => ({ ...r, offset: `${r.offset}`, timestamp: `${r.timestamp}` })),
      );
    });
    await fc.assert(property, seeded);
  });

  it('is the same whether records are added in place or not', () => {
    const property = fc.property(bytes, bytes, timestamp, (key, value, time) => {
      const [plain, inPlace] = [new BatchWriter(), new BatchWriter()];
      const scratch = Buffer.concat([key, value, Buffer.from('left over')]);
      for (let i = 0; i < 70; i++) {
        plain.add(key, value, time + i);
        inPlace.addInPlace(scratch, key.length, key.length + value.length, time + i);
      }
      expect(inPlace.finish().equals(plain.finish())).toBe(true);
    });
    fc.assert(property, seeded);
  });

  it('carries headers', async () => {
    const writer = new BatchWriter();
    writer.add(null, null, 1, { origin: '3:17', città: 'Forlì' });
    writer.add(null, null, 2);
    const cursor = (await readBatches(writer.finish()))[0]!.records();
    cursor.next();
    expect(['città', 'origin', 'x'].map((name) => cursor.header(name))).toEqual([
      'Forlì',
      '3:17',
      undefined,
    ]);
    cursor.next();
    expect([cursor.timestamp, cursor.header('origin')]).toEqual([2, undefined]);
  });
});

describe('reading batches', () => {
  it('leaves out a last batch that is cut off anywhere', async () => {
    const [first, second] = [batchOf('a'), batchOf('b')];
    for (let length = 0; length < second.length; length++) {
      const cut = Buffer.concat([first, second.subarray(0, length)]);
      expect(valuesOf(await readBatches(cut))).toEqual(['a']);
    }
  });

  it('keeps the offsets of a batch that compaction has thinned', async () => {
    const thinned = rebuilt(
      batchOf('a', 'b', 'c'),
      0,
      batchOf('a', 'b').subarray(batchOf('a').length),
    );
    thinned.writeInt32BE(1, HEADER.count);
    writeInt64(thinned, HEADER.baseOffset, 2 ** 40);
    const batches = await readBatches(rebuilt(thinned, 0));
    expect(recordsOf(batches).map(({ offset }) => offset)).toEqual([2 ** 40 + 1]);
    expect(batches[0]!.nextOffset).toBe(2 ** 40 + 3);
  });

  it("gives every record the broker's time when the topic says so", async () => {
    const writer = new BatchWriter();
    for (const time of [5, 9, 7]) writer.add(null, null, time);
    const read = recordsOf(await readBatches(rebuilt(writer.finish(), 0x08)));
    expect(read.map((record) => record.timestamp)).toEqual([9, 9, 9]);
  });

  it('refuses a flipped bit', async () => {
    const batch = batchOf('a');
    batch[batch.length - 2]! ^= 1;
    await expect(readBatches(batch)).rejects.toThrow('its checksum does not match');
  });

  it('shows a flaw or stays in bounds on any damage under a good checksum', async () => {
    const body = batchOf('one', 'two', 'three').subarray(HEADER.records);
    let failures = 0;
    for (let at = 0; at < body.length; at++) {
      for (const byte of [0, 1, 3, 0x7e, 0xff]) {
        const damaged = Buffer.from(body).fill(byte, at, at + 1);
        const [batch] = await readBatches(rebuilt(batchOf('', '', ''), 0, damaged));
        const ends: number[] = [];
        for (const cursor = batch!.records(); cursor.next(); cursor.header('x')) {
          if (cursor.flaw) failures++;
          else ends.push(cursor.keyEnd, cursor.valueEnd);
        }
        expect(Math.max(...ends)).toBeLessThan(body.length);
      }
    }
    expect(failures).toBeGreaterThan(0);
  });

  it("reads snappy in Java's framing", async () => {
    const batch = batchOf('one', 'two');
    const body = batch.subarray(HEADER.records);
    const framed = xerial(
      ...[body.subarray(0, 9), body.subarray(9)].map((b) => snappyjs.compress(b)),
    );
    expect(valuesOf(await readBatches(rebuilt(batch, 2, framed)))).toEqual(['one', 'two']);
  });

  const huge = () => Buffer.alloc(129 * 2 ** 20);
  it.each([
    ['gzip', 1, () => gzipSync(huge(), { level: 1 })],
    ['snappy', 2, () => Buffer.from('ffffffff07', 'hex')],
    ['lz4', 3, () => compressFrameSync(huge())],
    ['zstd', 4, () => Buffer.from(`28b52ffd0038${'02001000'.repeat(1100)}03001000`, 'hex')],
  ])('gives one flawed record for %s that is damaged or too large', async (_, code, oversized) => {
    for (const [body, reason] of [
      [oversized(), /2 records .* expands past 128 MiB/],
      [Buffer.from('not compressed at all'), /cannot be decompressed/],
    ] as const) {
      const sent = rebuilt(batchOf('a', 'b'), code, body);
      const record = (await readBatches(sent))[0]!.records();
      expect([record.next(), record.offset, record.flaw]).toEqual([
        true,
        0,
        expect.stringMatching(reason),
      ]);
      expect(record.bytes.subarray(record.valueStart, record.valueEnd).equals(sent)).toBe(true);
      expect(record.next()).toBe(false);
    }
  });
});
