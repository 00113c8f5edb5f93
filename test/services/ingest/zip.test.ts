import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, utimesSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ratings } from '../../../schemas/ratings.ts';
import type { Progress } from '../../../services/ingest/index.ts';
import { available } from '../../stack/requirement.ts';
import { folderOf, ingestPath, ingestText } from './fixtures.ts';

type Files = Record<string, string | Buffer>;

const SAVED = new Date(2020, 2, 4, 12, 30, 10);
const RATINGS = 'userId,movieId,rating\n1,7,4\n2,7,n/a\n3,8,2.5\n';
const FILES: Files = {
  'ml/ratings.csv': RATINGS,
  'ml/README.txt': 'Summary\n=======\n\nThese ratings were generated.\n',
  'ml/links.csv': 'movieId,imdbId,tmdbId\n7,0114709,862\n',
  'ml/films é.csv.gz': gzipSync('movieId,title,genres\n7,Up,Comedy\n'),
  'ml/.DS_Store': RATINGS,
  'ml.more/dblp.dtd': '<!ENTITY own "Ŵ">',
  'ml.more/dblp.xml': '<dblp><article key="a"><title>&own;</title></article></dblp>',
  'ted/final_list.csv': 'id,slug,speakers,title,url\n1,s,Ann,Tides,https://example.org/s\n',
  'ted/details.csv':
    'id,slug,interalId,description,duration,socialDescription,presenterDisplayName,publishedAt\n' +
    '1,s,9,Of the sea,60,x,Ann,2020-03-04\n',
};

function zipOf(files: Files, level: 0 | 6 = 6): Buffer {
  const entries = Object.entries(files).map(([name, data]) => [name, Buffer.from(data)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level, mtime: SAVED }));
}

function savedFolder(): string {
  const folder = folderOf(FILES);
  for (const name of Object.keys(FILES)) utimesSync(join(folder, name), SAVED, SAVED);
  return folder;
}

/** All that came of a run, with names made relative to `root`. */
async function resultOf(path: string, root = path, options = {}) {
  const { events, rejects, report } = await ingestPath(path, options);
  return JSON.parse(JSON.stringify({ events, rejects, report }).replaceAll(`"${root}/`, '"'));
}

/** Sets a field of the first file's entry in the archive's list. */
function withEntry(zip: Buffer, edit: (entry: Buffer) => void): Buffer {
  edit(zip.subarray(zip.indexOf('PK\x01\x02')));
  return zip;
}

describe('an archive gives just what its folder gives', () => {
  const archive = zipOf({ ...FILES, '__MACOSX/ml/ratings.csv': RATINGS });

  it.each([0, 6] as const)('at level %i, with its times, joins and companions', async (level) => {
    const result = await resultOf(join(folderOf({ 'a.zip': zipOf(FILES, level) }), 'a.zip'));
    expect(result).toEqual(await resultOf(savedFolder()));
    expect(result.rejects).toMatchObject([{ source: 'ml/ratings.csv', line: 3 }]);
    expect(result.events).toMatchObject([
      { name: 'Up' },
      { user: '1', timestamp: SAVED.getTime() },
      { user: '3' },
      { title: 'Ŵ' },
      { title: 'Tides', details: 'Of the sea' },
    ]);
  });

  it('in a folder, and in another archive', async () => {
    const folder = folderOf({ 'outer.zip': zipOf({ 'inner.zip': archive }) });
    expect(await resultOf(folder, join(folder, 'outer.zip/inner.zip'))).toEqual(
      await resultOf(savedFolder()),
    );
  });

  it('from a pipe, a byte at a time', async () => {
    const stdin = Readable.from([...archive].map((byte) => Buffer.of(byte)));
    expect(await resultOf('-', 'stdin', { stdin })).toEqual(await resultOf(savedFolder()));
  });

  it('from a URL, which is fetched once', async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(requests++ ? '' : archive));
    onTestFinished(() => void server.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/ml.zip`;
    expect(await resultOf(`${url}?key=1`, url)).toEqual(await resultOf(savedFolder()));
  });

  describe.runIf(available('zip', spawnSync('zip', ['-v']).status === 0, 'install it'))(
    'from Info-ZIP',
    () => {
      it.each([
        ['as usual', []],
        ['as zip64', ['-fz']],
        ['with sizes after the data', ['-fd']],
      ])('%s', async (_, flags) => {
        const [cwd, path] = [savedFolder(), join(folderOf({}), 'a.zip')];
        execFileSync('zip', ['-qr', ...flags, path, '.'], { cwd });
        expect(await resultOf(path)).toEqual(await resultOf(cwd));
      });
    },
  );
});

describe('an archive', () => {
  it('of one file is taken as that file, given by name', async () => {
    const archive = zipOf({ 'export.csv': 'a,b,c\n1,7,4\n' });
    expect((await ingestText(archive)).file.status).toBe('failed');
    expect((await ingestText(archive, { kind: ratings })).report.published).toBe(1);
  });

  it('is read once when followed, and counts its progress in unpacked bytes', async () => {
    const archive = zipOf({ 'r.csv': RATINGS });
    expect((await ingestText(archive, { follow: true })).report.published).toBe(2);
    let last: Progress | undefined;
    await ingestText(archive, { onProgress: (progress) => (last = progress) });
    expect(last).toMatchObject({ bytes: RATINGS.length, totalBytes: RATINGS.length });
  });

  const small = () => zipOf({ 'r.csv': RATINGS }, 0);
  const nested = (depth: number): Buffer => (depth ? zipOf({ z: nested(depth - 1) }) : small());
  it.each<[string, () => Buffer, RegExp]>([
    ['is cut short', () => small().subarray(0, -30), /cut short.*fetch it again/],
    ['has a changed digit', () => small().fill('5', 61, 62), /checksum does not match/],
    ['has a password', () => withEntry(small(), (entry) => (entry[8] = 0x41)), /password/],
    ['is packed by bzip2', () => withEntry(small(), (entry) => (entry[10] = 12)), /method 12/],
    [
      'has endless names',
      () =>
        zipOf(
          Object.fromEntries(Array.from({ length: 600 }, (_, i) => [`${i}`.padEnd(6e4, 'x'), ''])),
          0,
        ),
      /names take over 32 MiB/,
    ],
    ['nests too deep', () => nested(3), /nest over 3 deep/],
    [
      'would expand to gigabytes',
      () => withEntry(zipOf({ r: RATINGS }), (entry) => entry.writeUInt32LE(4e9, 24)),
      /expands more than 200 times/,
    ],
    [
      'understates its size',
      () => withEntry(zipOf({ r: RATINGS.repeat(1e4) }), (entry) => entry.writeUInt32LE(99, 24)),
      /longer than it is listed/,
    ],
  ])('that %s is refused, and gives no event', async (_, archive, reason) => {
    const { events, file } = await ingestText(archive());
    expect(file).toMatchObject({ status: 'failed', reason: expect.stringMatching(reason) });
    expect(events).toEqual([]);
  });

  it('or workbook with any byte changed gives its own events or fewer', async () => {
    const workbook = readFileSync(new URL('workbooks/openpyxl.xlsx', import.meta.url));
    for (const whole of [zipOf({ 'r.csv': 'user,title,rating,time\n1,7,4,1\n' }), workbook]) {
      const { events } = await ingestText(whole);
      const change = fc.tuple(fc.nat(whole.length - 1), fc.nat(255));
      await fc.assert(
        fc.asyncProperty(change, async ([at, byte]) => {
          const changed = await ingestText(Buffer.from(whole).fill(byte, at, at + 1));
          expect([events, []]).toContainEqual(changed.events);
        }),
        { seed: 1, numRuns: 60 },
      );
    }
  });
});

it('gives up on gzip data that expands as a bomb does', async () => {
  const mebibyte = gzipSync(' '.repeat(2 ** 20));
  const bomb = Buffer.concat([gzipSync(RATINGS), ...Array<Buffer>(1000).fill(mebibyte)]);
  expect((await ingestText(bomb)).file.reason).toMatch(/expands more than 200 times/);
});
