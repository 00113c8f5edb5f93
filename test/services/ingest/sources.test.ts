import { utimesSync } from 'node:fs';
import { join, relative } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { ratings } from '../../../schemas/ratings.ts';
import { ingest } from '../../../services/ingest/index.ts';
import { Collector, folderOf, ingestPath, ingestText } from './fixtures.ts';

const rows = (count: number) =>
  `user,title,rating\n${Array.from({ length: count }, (_, i) => `${i},${i * 7919},4.25\n`).join('')}`;

describe('JSON Lines', () => {
  it('tells the kind from the fields, and rejects a bad line alone', async () => {
    const { events, problems } = await ingestText(
      [
        '{"user":1,"title":"__proto__","rating":null,"timestamp":5}',
        '{"user":1,"title":',
        '{"user":1,"title":2,"ratnig":3}',
        '{"user":1,"title":2,"rating":3,"timestamp":6}',
      ].join('\r\n'),
    );
    expect(events).toEqual([
      { user: '1', title: '__proto__', rating: null, timestamp: 5 },
      { user: '1', title: '2', rating: 3, timestamp: 6 },
    ]);
    expect(problems).toEqual([
      expect.stringMatching(/^2: the record is not JSON/),
      expect.stringMatching(/^3: ratings have no field "ratnig"/),
    ]);
  });

  it("reads a table's rows by their keys, and rejects what no cell could hold", async () => {
    const row = (more: object) =>
      JSON.stringify({ userId: 1, movieId: 2, ts: 5, note: {}, ...more });
    const sample = Array<string>(100).fill(row({ score: 3 }));
    const bad = [{ score: null }, { score: { a: 1 } }, { score: 3, date: 1 }].map(row);
    const { events, problems } = await ingestText([...sample, ...bad].join('\n'));
    expect(events).toEqual(Array(100).fill({ user: '1', title: '2', rating: 3, timestamp: 5000 }));
    expect(problems).toEqual([
      '101: rating is empty',
      '102: score {"a":1} is not a plain value',
      '103: the field "date" is not in the first records',
    ]);
  });

  it('refuses objects of no kind', async () => {
    expect((await ingestText('{"a":1}\n')).file.reason).toMatch(/has the fields a; .*--as/);
  });
});

describe('gzip', () => {
  it('is known by its content, in several members too', async () => {
    const { events } = await ingestText(Buffer.concat([gzipSync(rows(2)), gzipSync('7,8,1\n')]));
    expect(events.map(({ user }) => user)).toEqual(['0', '1', '7']);
  });

  it.each([300, 50_000])('cut short, fails and keeps the whole rows of %i', async (count) => {
    const whole = gzipSync(rows(count));
    const { events, file } = await ingestText(whole.subarray(0, whole.length >> 1));
    expect(file).toMatchObject({ status: 'failed', reason: expect.stringContaining('cut short') });
    expect(events.length).toBeGreaterThan(count * 0.4);
    expect(events.every(({ rating }) => rating === 4.25)).toBe(true);
  });

  it('damaged, fails', async () => {
    const damaged = gzipSync(rows(50_000)).fill(255, 40_000, 41_000);
    expect((await ingestText(damaged)).file.status).toBe('failed');
  });
});

describe('a folder', () => {
  const files = {
    'b/ratings.csv': rows(2),
    'a.jsonl': '{"id":"1","name":"Up","keywords":[]}\n',
    'links.csv': 'movieId,imdbId,tmdbId\n1,0114709,862\n',
    README: 'Ratings\n\nThe header is\nuser,title,rating\nand each line has one rating.\n',
    'poster.png': Buffer.from(Array.from({ length: 256 }, (_, i) => i)),
    empty: '',
  };

  it('is read in order, and names the files without events', async () => {
    const folder = folderOf(files);
    const { report } = await ingestPath(folder);
    expect(report.files.map((f) => [relative(folder, f.path), f.status, f.published])).toEqual([
      ['README', 'skipped', 0],
      ['a.jsonl', 'read', 1],
      ['b/ratings.csv', 'read', 2],
      ['empty', 'skipped', 0],
      ['links.csv', 'skipped', 0],
      ['poster.png', 'skipped', 0],
    ]);
  });

  it('gives only its files of a given kind', async () => {
    const { report } = await ingestPath(folderOf(files), { kind: ratings });
    expect(report).toMatchObject({ published: 2, rejected: 0 });
  });

  it('is not read when another path is missing', async () => {
    const log = new Collector();
    const folder = folderOf(files);
    await expect(ingest(log, [folder, join(folder, 'nope')])).rejects.toThrow('no such file');
    expect(log.events).toEqual([]);
  });
});

describe('an undated rating', () => {
  it("takes its file's time", async () => {
    const path = join(folderOf({ r: rows(1) }), 'r');
    utimesSync(path, 1e9, 1e9);
    expect((await ingestPath(path)).events[0]!.timestamp).toBe(1e12);
  });

  it('takes the time of reading from a pipe', async () => {
    const before = Date.now();
    const { events } = await ingestPath('-', { stdin: Readable.from([Buffer.from(rows(1))]) });
    expect(events[0]!.timestamp).toBeGreaterThanOrEqual(before);
  });
});

describe('a pipe', () => {
  it('gives the same events however its bytes are divided', async () => {
    const text = 'id,title,genres\r\n1,"Amélie\r\n🎬",a|b\r\nbad\r\n2,千と千尋,c';
    const saved = [Buffer.from(text), Buffer.from(`\uFEFF${text}`, 'utf16le'), gzipSync(text)];
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...saved),
        fc.integer({ min: 1, max: 20 }),
        async (bytes, size) => {
          const chunks = [];
          for (let at = 0; at < bytes.length; at += size)
            chunks.push(bytes.subarray(at, at + size));
          const { events, problems } = await ingestPath('-', { stdin: Readable.from(chunks) });
          expect(events.map(({ name }) => name)).toEqual(['Amélie 🎬', '千と千尋']);
          expect(problems).toEqual(['4: the row has 1 field, not 3']);
        },
      ),
      { seed: 1 },
    );
  });

  it('is published as it comes, and flushed when stopped', async () => {
    const [log, stdin, stop] = [new Collector(), new PassThrough(), new AbortController()];
    const done = ingest(log, ['-'], { stdin, signal: stop.signal });
    stdin.write(`${rows(2)}9,9,4`);
    await vi.waitUntil(() => log.events.length === 2, 10_000);
    stop.abort();
    expect(await done).toMatchObject({ published: 2, rejected: 0 });
    expect(log.flushed).toBe(2);
  });
});

describe('a rate', () => {
  it('holds the next event until its turn', async () => {
    const stop = new AbortController();
    const options = {
      rate: 0.001,
      signal: stop.signal,
      onProgress: () => setImmediate(() => stop.abort()),
    };
    expect((await ingestText(rows(100), options)).report.published).toBe(1);
  });
});
