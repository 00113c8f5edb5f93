/** Files that hold others, damaged on the outside and on the inside. */
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import avro from 'avsc';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { typeIn } from '../../core/events/avro/schema.ts';
import { titles } from '../../schemas/ratings.ts';
import { ingest } from '../../services/ingest/index.ts';
import { Collector } from '../services/ingest/fixtures.ts';
import { chunkLengths, damagedBytes, damagedText, divided, seeded } from './fuzzing.ts';

const RATINGS = Buffer.from(
  'userId,movieId,rating,timestamp\n1,7,4,964982703\n2,8,2.5,964982704\n',
);
const workbook = readFileSync(
  new URL('../services/ingest/workbooks/xlsxwriter.xlsx', import.meta.url),
);
const zip = (files: Record<string, Uint8Array>, level: 0 | 1) =>
  Buffer.from(zipSync(files, { level, mtime: new Date(2020, 0) }));

/** Whatever the bytes, `ingest` reports on the file and does not throw. */
async function read(chunks: Buffer[]) {
  const log = new Collector();
  const { files, rejected } = await ingest(log, ['-'], { stdin: Readable.from(chunks) });
  return {
    events: log.events,
    isWhole: rejected === 0 && files.every(({ status }) => status === 'read'),
  };
}

test.each([
  ['gzip', gzipSync(RATINGS)],
  ['a stored zip', zip({ 'ratings.csv': RATINGS }, 0)],
  ['a deflated zip', zip({ 'ml/ratings.csv': RATINGS }, 1)],
  ['a workbook', workbook],
])('damage to %s is reported, or changes no event', async (_, file) => {
  const { events } = await read([file]);
  expect(events).toHaveLength(2);
  const property = fc.asyncProperty(
    damagedBytes(fc.constant(file)),
    chunkLengths,
    async (bytes, lengths) => {
      // Without its first bytes it is no container, and may be read as the text that it holds.
      fc.pre(bytes.subarray(0, 4).equals(file.subarray(0, 4)));
      const found = await read(
        divided(
          bytes,
          lengths.map((length) => length * Math.ceil(file.length / 500)),
        ),
      );
      if (found.isWhole) expect(found.events).toEqual(events);
    },
  );
  await fc.assert(property, seeded(30));
});

test("damage to a workbook's XML gives no more events than it has rows", async () => {
  const parts = unzipSync(workbook);
  const tokens = [
    '<',
    '>',
    '"',
    '/',
    '&',
    '<c>',
    '<row>',
    '</c>',
    '</row>',
    '<v>',
    ' t="s"',
    ' t="d"',
    ' s="9"',
    'XFD',
    '_x0000_',
  ];
  const names = Object.keys(parts).filter((name) => /^xl\/(?!theme)|rels$/.test(name));
  const damaged = fc.constantFrom(...names).chain((name) =>
    damagedText(fc.constant(String(Buffer.from(parts[name]))), tokens).map((xml) => ({
      name,
      xml,
    })),
  );
  const property = fc.asyncProperty(damaged, async ({ name, xml }) => {
    const { events } = await read([zip({ ...parts, [name]: Buffer.from(xml) }, 0)]);
    expect(events.length).toBeLessThanOrEqual(2);
  });
  await fc.assert(property, seeded(60));
});

test.each(['null', 'deflate'])(
  'a damaged Avro file (%s) reads the same however it is divided',
  async (codec) => {
    const written = ['1', '2', '3'].map((id) =>
      titles.read({ id, name: 'Up', keywords: ['a', 'b'] }),
    );
    const encoder = new avro.streams.BlockEncoder(typeIn(titles.schema), {
      codec,
      blockSize: 30,
      syncMarker: Buffer.alloc(16, 'm'),
    });
    const file = Buffer.concat(await Readable.from(written).pipe(encoder).toArray());
    expect(await read([file])).toEqual({ events: written, isWhole: true });

    // Most of so small a file is its schema.
    const blocksAt = file.indexOf('mmmm') + 16;
    const damaged = fc.oneof(
      damagedBytes(fc.constant(file.subarray(4))).map((rest) =>
        Buffer.concat([file.subarray(0, 4), rest]),
      ),
      damagedBytes(fc.constant(file.subarray(blocksAt))).map((rest) =>
        Buffer.concat([file.subarray(0, blocksAt), rest]),
      ),
    );
    const property = fc.asyncProperty(damaged, chunkLengths, async (bytes, lengths) => {
      expect(await read(divided(bytes, lengths))).toEqual(await read([bytes]));
    });
    await fc.assert(property, seeded(50));
  },
);
