/** The round trip: reject, export, mend, ingest. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Codec } from '../../core/events/codec.ts';
import { Publisher } from '../../core/events/publisher.ts';
import { partitionOfKey } from '../../core/events/record-key.ts';
import { Catalog } from '../../library/catalog.ts';
import { vetFor } from '../../library/on-scale.ts';
import { exportRejects } from '../../library/reject-export.ts';
import { listRejects } from '../../library/rejects.ts';
import { exportedLine } from '../../schemas/exported-reject.ts';
import { links } from '../../schemas/links.ts';
import { ratings } from '../../schemas/ratings.ts';
import { ratingsProcessor } from '../../services/aggregate/ratings/processor.ts';
import { title } from '../../services/aggregate/ratings/title-queries.ts';
import { ingest, type IngestOptions } from '../../services/ingest/index.ts';
import { container } from '../producers/container.ts';
import { encoded, framed, IN_MICROSECONDS, OLDER, RATING } from '../producers/schemas.ts';
import { folderOf, ingestText } from '../services/ingest/fixtures.ts';
import { SchemaRegistry } from '../stack/schema-registry.ts';
import { Pipeline } from '../support/pipeline.ts';

const exported = (rejects) => rejects.map((row) => exportedLine(row, String(row.bytes))).join('');
const LONG = '9'.repeat(1001);
const rows = (line: (n: number) => string) =>
  Array.from({ length: 9 }, (_, n) => `${line(n + 1)}\n`).join('');

describe.each<[string, string, string, string, IngestOptions?, string?]>([
  ['a table with a header', 'Stars,Item ID,x,User\nBAD,7,"a,b",1\n3,7,,2\n', 'n/a', '4.5'],
  ['a table without', `${rows((n) => `${n}::7::3::978300760`)}0::7::BAD::978300760\n`, 'n/a', '4'],
  ['a table with dates', 'user;movie;rating;date\n1;7;BAD;43894\n2;7;3,5;43895\n', 'gut', '4,5'],
  ['a table of spaces', `user item rating\n${rows((n) => `${n} 7 3`)}0 7BAD\n`, ' 4 oops', ' 4'],
  ["Excel's sep=", 'sep=^\nuser^item^rating\n1^7^BAD\n', 'n/a', '2'],
  [
    'named columns',
    '7,1,x,3\n7,2,x,BAD\n',
    'n/a',
    '2',
    { columns: ['title', 'user', '-', 'rating'] },
  ],
  ['a stray quote', 'movieId,title,genres\n1,"Up BAD,Drama\n2,Heat,Crime\n', '(2009)', '2009"'],
  [
    'JSON',
    '{"user":"a","title":"7","rating":1}\n{"user":"b","title":"7","rating":BAD}\n',
    'oops',
    '2',
  ],
  ['AMiner JSON', '{"_id":"1","title":"T","n_citation":2,"year":BAD}\n', '"soon"', '1999'],
  ['AMiner text', '#*A title\n#@Ann,Bo\n#tBAD\n#index5\n\n', 'soon', '1999'],
  [
    'dblp',
    '<!DOCTYPE dblp [<!ENTITY co "Company">]><dblp><article key="a/1"><title>&co; BAD</title></article>\n</dblp>',
    '&oops;',
    '&amp;',
  ],
  [
    'a dblp profile',
    '<dblp><www key="homepages/1"><author>BAD</author></www></dblp>',
    '&oops;',
    'Al',
  ],
  ['an edge list', '# FromNodeId ToNodeId\n1 2\n2 3\n3BAD\n', ' 4 oops', ' 4'],
  ['an adjacency list', '1 2 3 4\n2\nBAD 1 2\n', LONG, '3', { kind: links }],
])('a bad row of %s', (_, template, bad, good, options = {}) => {
  const read = (value: string) => ingestText(template.replace('BAD', value), options);

  test('gives, once mended, what the clean file gives', async () => {
    const [clean, first] = [await read(good), await read(bad)];
    const rejects = first.rejects.slice(0, 1);
    const [from, to] = [bad, good].map((text) => JSON.stringify(text).slice(1, -1));
    const second = await ingestText(exported(rejects).replace(from, to));
    const undated = (events) =>
      new Set(
        events.map((event) => ({
          ...event,
          timestamp: event.timestamp % 1000 ? 0 : event.timestamp,
        })),
      );
    expect([rejects.length, second.problems]).toEqual([1, []]);
    expect(undated([...first.events, ...second.events])).toEqual(undated(clean.events));
  });

  test('is rejected again just as it was, if left alone', async () => {
    const { rejects } = await read(bad);
    expect(await ingestText(exported(rejects))).toMatchObject({ events: [], rejects });
  });
});

test("a sheet's row is mended as CSV", async () => {
  const book = new URL('../services/ingest/workbooks/faults.xlsx', import.meta.url);
  const { rejects } = await ingestText(readFileSync(book));
  const { events, problems } = await ingestText(exported(rejects).replace('#N/A', '007'));
  expect(events).toEqual([{ user: '2', title: '007', rating: 4, timestamp: 1_583_280_000_000 }]);
  expect(problems).toHaveLength(rejects.length - 1);
});

test('an export is still known when a tool has sorted, indented and annotated it', async () => {
  const { rejects } = await ingestText('user,item,rating\n1,7,n/a\n');
  const entry = { ...JSON.parse(exported(rejects)), text: '1,7,4' };
  const saved = `// mended\r\n${JSON.stringify([entry], Object.keys(entry).sort(), 2)}`;
  const { events, problems } = await ingestText(Buffer.from(`\uFEFF${saved}`, 'utf16le'));
  expect([events, problems]).toMatchObject([[{ user: '1', rating: 4 }], []]);
});

test('a row of a joined table cannot be mended alone, and says so', async () => {
  const { rejects } = await ingestText('1\t2x\n3\t4\n5\t6\n', {}, 'PaperReferences.txt');
  const { problems } = await ingestText(exported(rejects).replace('2x', '2'));
  expect(problems).toEqual([expect.stringContaining('mend the file, and ingest them all again')]);
});

describe('an entry is rejected again, and not dropped,', () => {
  const mended = async (change: object) => {
    const { rejects } = await ingestText('user,item,rating\n1,7,n/a\n', {}, 'votes.csv');
    return ingestText(JSON.stringify({ ...JSON.parse(exported(rejects)), ...change }));
  };

  test.each([
    [{ text: '1,7,good' }, 'rating "good" is not a number'],
    [{ text: '' }, 'the text holds no event'],
    [{ text: 'user,item,rating' }, 'the text holds no event'],
    [{ text: '1,7,4', kind: 'votes' }, 'kind "votes" is not known'],
  ])('after the change %j', async (change, reason) => {
    expect((await mended(change)).rejects).toMatchObject([
      {
        source: expect.stringMatching(/votes.csv$/),
        line: 2,
        reason: expect.stringContaining(reason),
      },
    ]);
  });

  test('if it has lost its text', async () => {
    expect((await mended({ text: null })).problems).toEqual(['1: the entry has no text']);
  });

  test('though its text would now pass, until its digest is removed', async () => {
    const { rejects } = await ingestText('user,item,rating\n1,7,n/a\n');
    const half = exported([{ ...rejects[0], bytes: Buffer.from('1,7,4'), reason: 'it broke off' }]);
    expect((await ingestText(half)).problems).toEqual(['2: it broke off']);
    const vouched = await ingestText(half.replace(/,"digest":"\w+"/, ''));
    expect(vouched.events).toMatchObject([{ rating: 4, timestamp: rejects[0].time }]);
  });
});

test('rows and records of every framing reach the views once mended', async () => {
  const registry = await SchemaRegistry.start();
  onTestFinished(() => registry.stop());
  const pipeline = Pipeline.forTest([ratingsProcessor], { schemaRegistry: { url: registry.url } });
  const { connection, processors } = pipeline;
  const catalog = await Catalog.load(connection.settings);
  const load = async (content: string | Buffer) => {
    const path = join(folderOf({ data: content }), 'data');
    const report = await ingest(new Publisher(await connection.topics()), [path]);
    await pipeline.settle();
    return report;
  };
  const vote = (user: string, rating = 55555) => ({ user, title: 't', rating, timestamp: null });
  const byRegistry = (schema: object, value: object) =>
    framed(registry.register('s', { schema: JSON.stringify(schema) }), encoded(schema, value));
  const single = Buffer.alloc(100);
  const noise = Buffer.from('fffe00c328', 'hex');
  for (const value of [
    JSON.stringify({ ...vote('json'), note: 'ignored' }),
    single.subarray(0, Codec.of(ratings).encode(vote('single'), single, 0)),
    byRegistry(OLDER, vote('older')),
    byRegistry(IN_MICROSECONDS, { ...vote('micros', 4), timestamp: 55555 }),
    Buffer.from(JSON.stringify(vote('Zoë')), 'latin1'),
    byRegistry(RATING, vote('not a number', NaN)),
    noise,
    null,
  ]) {
    await pipeline.append(ratings, partitionOfKey('t', 3), 't', value);
  }
  await load(Buffer.from('user,item,rating\nRené,t,55555\n', 'latin1'));
  await load(container(RATING, [[vote('container')]]));
  const before = await listRejects(connection, processors);
  const file = (await exportRejects(connection, catalog)).join('');

  expect(await load(file)).toMatchObject({ published: 0, rejected: 10 });
  expect(await listRejects(connection, processors)).toEqual(before);
  expect(file).toContain(`"base64":"${noise.toString('base64')}"`);

  const mended = file.replaceAll('55555', '4').replace('Zo\uFFFD', 'Zoë');
  expect(await load(mended)).toMatchObject({ published: 7, rejected: 3 });
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 7, average: 4 });

  // A mended rating keeps its first time, so it does not undo one that came after it.
  await pipeline.apply(['json', 'René'].map((user) => [ratings, vote(user, 11)]));
  await load(mended);
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 7, average: 6 });
  expect(await pipeline.differences()).toEqual([]);
});

describe('an unmended row is read again', () => {
  test('once --date-order settles it', async () => {
    const first = await ingestText('user,item,rating,date\n1,7,4,13/04/2020\n2,7,x,03/04/2020\n');
    const second = await ingestText(exported(first.rejects).replace(',x,', ',2,'));
    expect(second.problems).toEqual([expect.stringContaining('--date-order')]);
    const { events } = await ingestText(exported(second.rejects), { dateOrder: 'dmy' });
    expect(events).toEqual([{ user: '2', title: '7', rating: 2, timestamp: Date.UTC(2020, 3, 3) }]);
  });

  test('under another rating scale', async () => {
    const upTo = (max: number) => ({ vet: vetFor({ min: 1, max }) });
    const first = await ingestText('user,item,rating\n1,7,9\n2,7,11\n', upTo(5));
    const { events, problems } = await ingestText(exported(first.rejects), upTo(10));
    expect(events).toMatchObject([{ user: '1', rating: 9 }]);
    expect(problems).toEqual(['3: rating 11 is outside the rating scale, 1 to 10']);
  });
});
