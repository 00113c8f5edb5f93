import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { articles } from '../../../schemas/bibliography.ts';
import { MAX_RECORD_LENGTH } from '../../../services/ingest/text/limits.ts';
import { folderOf, ingestPath, ingestText } from './fixtures.ts';

const lines = (...records: object[]) => records.map((x) => `${JSON.stringify(x)}\n`).join('');
const paper = (id: number) => `{"id":${id},"title":"T","n_citation":0}`;
const idsOf = ({ events }: { events: Record<string, unknown>[] }) => events.map(({ id }) => id);

describe('a JSON file', () => {
  it('may be an array of events', async () => {
    const events = [{ id: 'a', title: 'T', year: 2001, authors: [{ id: 'x' }] }];
    const result = await ingestText(JSON.stringify(events, null, 2));
    expect(result.events).toEqual(events.map((event) => articles.parse(event)));
  });

  it('whose fields suit two kinds needs a name or --as', async () => {
    const text = lines({ id: 1, name: 'Up' });
    expect((await ingestText(text)).file.reason).toMatch(/--as titles\|authors$/);
    expect((await ingestText(text, {}, 'authors.json')).file.kinds).toEqual(['authors']);
  });

  it('gives the line and text of each bad record', async () => {
    const bad = ['{"id":2,"title":"open', '[INFO] done', '{"id":3,"year":"MMI"}', '{"id":4,}'];
    const result = await ingestText([paper(1), ...bad, '// note', paper(5)].join('\n'));
    expect(idsOf(result)).toEqual(['1', '5']);
    expect(result.rejects.map(({ line }) => line)).toEqual([2, 3, 4, 5]);
    expect(String(result.rejects[0]!.bytes)).toBe(bad[0]);
    expect(result.file).toMatchObject({ status: 'read', skipped: 1 });
  });

  it.each([`[${paper(1)},`, `[${paper(1)},{"id":2,"ti`, `${paper(1)}\n{"id":2`])(
    'that ends as %s fails, and keeps its whole records',
    async (text) => {
      const result = await ingestText(text);
      expect(result.file).toMatchObject({
        status: 'failed',
        reason: expect.stringMatching(/cut short/),
      });
      expect(idsOf(result)).toEqual(['1']);
    },
  );

  it('keeps the digits of long ids', async () => {
    const { events } = await ingestText(
      '{"id":9007199254740993,"n_citation":1,"authors":[{"id":NumberLong(9007199254740995)}],' +
        '"references":[18446744073709551617],"w":0.12345678901234567890,"title":"a: 12345678901234567"}',
    );
    expect(events).toMatchObject([
      {
        id: '9007199254740993',
        title: 'a: 12345678901234567',
        authors: [{ id: '9007199254740995' }],
        references: ['18446744073709551617'],
      },
    ]);
  });

  it("takes a dump's NaN for no value, but never a rating's", async () => {
    const dump = await ingestText(
      '{"_id":1,"title":"NaN","year":NaN,"doi":{"$numberDouble":"NaN"}}',
    );
    expect(dump.events).toMatchObject([{ title: 'NaN', year: null, doi: null }]);
    const rating = await ingestText('{"user":1,"title":2,"rating":NaN}');
    expect(rating.problems).toEqual([expect.stringMatching(/^1: rating .* is not a number/)]);
  });

  it('may begin with an article of 5,000 authors, in a pipe too', async () => {
    const authors = Array.from({ length: 5000 }, (_, id) => ({ id, org: 'CERN '.repeat(30) }));
    const text = `[\n${JSON.stringify({ _id: 1, authors })}]`;
    const stdin = Readable.from(text.match(/[^]{1,65536}/g)!.map((part) => Buffer.from(part)));
    for (const { events } of [await ingestText(text), await ingestPath('-', { stdin })]) {
      expect(events[0]!.authors).toHaveLength(5000);
    }
  });

  it.each([
    ['nested more than 64 deep', `{"id":2,"title":${'['.repeat(1e6)}${']'.repeat(1e6)}}`],
    ['longer than', `{"id":2,"title":"${'x'.repeat(MAX_RECORD_LENGTH)}"}`],
  ])('rejects a record %s, and goes on', async (reason, record) => {
    const result = await ingestText(`[${paper(1)},${record},${paper(3)}]`);
    expect([idsOf(result), result.file.status]).toEqual([['1', '3'], 'read']);
    expect(result.problems).toEqual([expect.stringContaining(reason)]);
  });
});

describe('AMiner', () => {
  it('v10 names its authors and venue in plain text', async () => {
    const record = { id: 'a', authors: ['A  B', ''], venue: 'V', n_citation: 3 };
    expect((await ingestText(lines(record))).events).toMatchObject([
      { authors: [{ id: 'A B', name: 'A B' }], venue: 'V', venueType: null, reportedCitations: 3 },
    ]);
  });

  it('v12 has numbers for ids, and an inverted abstract', async () => {
    const record = {
      id: 7,
      authors: [{ id: 8, name: 'N', org: 'Pisa#TAB#' }],
      venue: { raw: 'V', type: 'J' },
      fos: [{ name: 'Graph', w: 0.5 }],
      references: [1, 1, 2],
      indexed_abstract: { IndexLength: 3, InvertedIndex: { by: [1], step: [0, 2] } },
    };
    expect((await ingestText(`[\n${lines(record)}]`)).events).toMatchObject([
      {
        id: '7',
        authors: [{ id: '8', name: 'N', org: 'Pisa' }],
        venueType: 'journal',
        fields: ['graph'],
        references: ['1', '2'],
        abstract: 'step by step',
      },
    ]);
  });

  it("v13 is in the MongoDB shell's notation, with many ways to say nothing", async () => {
    const { events } = await ingestText(`[{ "_id" : ObjectId("5e"), "title" : "NumberInt(1)",
      "year" : NumberInt(0), "volume" : "null", "venue" : { "name_d" : "V", "type" : NumberInt(0) },
      "authors" : [ {}, { "_id" : "", "name" : "N" }, { "_id" : "x" } ] }]`);
    expect(events).toMatchObject([
      {
        id: '5e',
        title: 'NumberInt(1)',
        year: null,
        volume: null,
        venue: 'V',
        venueType: 'conference',
        authors: [{ id: 'N' }, { id: 'x', name: null }],
      },
    ]);
  });
});

it.each([
  ['[]', 'skipped'],
  ['{"meta":{"count":0},"results":[],"group_by":[]}\n', 'skipped'],
  ['{"meta":{"count":9},"results":[', 'failed'],
  ['[{"id":', 'failed'],
])('a file of no records, %j, is %s', async (content, status) => {
  expect((await ingestText(content)).file.status).toBe(status);
});

it("a folder of mongoexport's collections gives articles, authors and venues", async () => {
  const _id = { $oid: '64a1' };
  const flat = { venue_raw: 'V', volume: 3, issue: '2', publisher: 'P' };
  const { events, problems } = await ingestPath(
    folderOf({
      a: lines(
        { _id, year: { $numberInt: '2001' }, authors: [{ idAuth: _id, org: 'O' }], ...flat },
        { _id: 'b', venue: { raw: 'W', type: 1, volume: '4' } },
      ),
      b: lines({ _id, name: 'N', nationality: 'it', dob: { $date: { $numberLong: '-86400000' } } }),
      c: lines({ _id, raw: 'V', type: { $numberInt: '0' }, city: 'Riga' }),
    }),
  );
  expect(problems).toEqual([]);
  expect(events).toMatchObject([
    {
      id: '64a1',
      year: 2001,
      authors: [{ id: '64a1', org: 'O' }],
      venue: 'V',
      volume: '3',
      issue: '2',
      publisher: 'P',
    },
    { id: 'b', venue: 'W', venueType: 'journal', volume: '4' },
    { id: '64a1', nationality: 'it', born: '1969-12-31T00:00:00Z' },
    { name: 'V', type: 'conference', city: 'Riga' },
  ]);
});

describe('OpenAlex', () => {
  const id = (key: string) => `https://openalex.org/${key}`;

  it('pages give their works, however many are joined', async () => {
    const work = {
      id: id('W1'),
      title: null,
      doi: 'https://doi.org/10.1/x',
      authorships: [
        { author: null },
        { author: { id: id('A1'), display_name: 'N' }, institutions: [{ display_name: 'O' }] },
      ],
      primary_location: { source: { display_name: 'V', type: 'repository' } },
      abstract_inverted_index: { InvertedIndex: [1], An: [0] },
    };
    const page = { meta: { count: 2 }, results: [work], group_by: [] };
    const event = articles.parse({
      id: id('W1'),
      doi: '10.1/x',
      authors: [{ id: id('A1'), name: 'N', org: 'O' }],
      venue: 'V',
      venueType: 'other',
      abstract: 'An InvertedIndex',
    });
    expect((await ingestText(lines(page, page))).events).toEqual([event, event]);
  });

  it('authors and sources are read, and its other entities passed over', async () => {
    const named = (key: string, more = {}) => lines({ id: id(key), display_name: key, ...more });
    const { events, report } = await ingestPath(
      folderOf({
        'authors/part': named('A1', { works_count: 4, orcid: 'https://orcid.org/0-1' }),
        'concepts/part': named('C1'),
        'sources/part': named('S1', { type: 'journal' }),
      }),
    );
    expect(report.files.map(({ status }) => status)).toEqual(['read', 'skipped', 'read']);
    expect(events).toMatchObject([
      { id: id('A1'), name: 'A1', sourceArticles: 4, orcid: '0-1' },
      { name: 'S1', type: 'journal' },
    ]);
  });

  it('rejects an abstract whose positions would take a huge list', async () => {
    const { problems } = await ingestText(
      lines({ id: id('W1'), abstract_inverted_index: { far: [4e9] } }),
    );
    expect(problems).toEqual(['1: the abstract has a position outside 0 to 99999']);
  });
});
