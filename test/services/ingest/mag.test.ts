import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { articles, authors } from '../../../schemas/bibliography.ts';
import { datasets } from '../../support/folders.ts';
import { folderOf, ingestPath, ingestText } from './fixtures.ts';

const BIG = '9007199254740993';
const table = (...rows: string[]) => rows.map((row) => `${row.replaceAll('|', '\t')}\r\n`).join('');
const papersIn = (events: Record<string, unknown>[]) =>
  events.filter((event) => 'references' in event);

/** A generated dump. `later` holds columns from 2020 on, and `latest` from 2021. */
function dump(release: number) {
  const later = (cells: string) => (release >= 2020 ? cells : '');
  const latest = (cells: string) => (release >= 2021 ? cells : '');
  const paper = (head: string, tail: string, venue = '') =>
    `${head}|2011-07-01|${latest('2011-06-01|')}${tail}|2|107|148|${later(`${venue}||`)}${latest('||')}2016-06-24`;
  return {
    'mag/Papers.txt': table(
      paper(`${BIG}|1|10.1/X|Journal|on waves|"On waves||2011`, 'Press|30|||4|2|10|19', 'J. Tides'),
      paper('2|1||Conference|sand|Sand||2012', '||40|41||||'),
      paper('20|1||BookChapter|dunes|Dunes|Coasts|2013', '|||||||', 'debris'),
    ),
    'mag/Authors.txt': table(
      `7|1|author a|Author Á|50|3|${later('3|')}9|2016-06-24`,
      `70|1|author b|Author B||1|${later('1|')}0|2016-06-24`,
    ),
    'mag/PaperAuthorAffiliations.txt': table(
      `${BIG}|7|50|10|${later('A. A.|')}Inst. of Tides`,
      `2|8||1|${later('C. C.|')}`,
      `${BIG}|70||2|${later('B. B.|')}`,
      `${BIG}|7||10|${later('A. A.|')}Harbour Lab`,
    ),
    'mag/PaperReferences.txt': table(`2|${BIG}`, '3|2', `${BIG}|20`, '2|99', '2|99'),
    'mag/Journals.txt': table(`30|1|tides|Tides||||1|${later('1|')}1|2016-06-24`),
    'mag/ConferenceSeries.txt': table(`40|1|SC|Sand Conference|1|${later('1|')}1|2016-06-24`),
    'mag/Affiliations.txt': table(
      `50|1|tide institute|Tide Institute||||1|${later('1|')}1|${later('||')}${latest('|')}2016-06-24`,
    ),
    'advanced/FieldsOfStudy.txt': table(
      `60|1|swash|Swash||1|1|${later('1|')}1|2016-06-24`,
      `61|1|surf zone|Surf zone||1|1|${later('1|')}1|2016-06-24`,
    ),
    'advanced/PaperFieldsOfStudy.txt': table(`${BIG}|60|0.4`, `${BIG}|61|0.6`),
    'advanced/PaperRecommendations.txt': table('2|20|1'),
  };
}

describe.each([2018, 2020, 2021])('the layout of %i', (release) => {
  it('joins into whole articles, authors and venues', async () => {
    const { events, problems, warnings, report } = await ingestPath(folderOf(dump(release)));
    expect(events).toMatchObject([
      { id: '7', name: 'Author Á', sourceArticles: 3, sourceCitations: 9 },
      { id: '70', name: 'Author B' },
      { name: 'Sand Conference', type: 'conference' },
      { name: 'Tides', type: 'journal' },
      {
        id: '2',
        venue: 'Sand Conference',
        venueType: 'conference',
        authors: [{ id: '8', name: release >= 2020 ? 'C. C.' : null, org: null }],
        references: [BIG, '99'],
      },
      { id: '20', venue: 'Coasts', venueType: 'book', authors: [], references: [] },
      articles.read({
        id: BIG,
        title: '"On waves',
        kind: 'Journal',
        year: 2011,
        authors: [
          { id: '70', name: 'Author B' },
          { id: '7', name: 'Author Á', org: 'Harbour Lab; Tide Institute' },
        ],
        venue: 'Tides',
        venueType: 'journal',
        volume: '4',
        issue: '2',
        publisher: 'Press',
        pageStart: '10',
        pageEnd: '19',
        doi: '10.1/X',
        fields: ['surf zone', 'swash'],
        references: ['20'],
        reportedCitations: 107,
      }),
    ]);
    expect(problems).toEqual([]);
    expect(report.skipped).toBe(1);
    expect(warnings).toEqual([expect.stringContaining('skipped 1 row whose paper')]);
  });
});

it('reads tables that are gzipped or in parts', async () => {
  const { 'mag/Papers.txt': papers, 'mag/PaperReferences.txt': references, ...rest } = dump(2021);
  const [first, second, third] = papers.split(/(?<=\n)/);
  const { events } = await ingestPath(
    folderOf({
      ...rest,
      'mag/Papers.txt.1.gz': gzipSync(first),
      'mag/Papers.txt.ab': second,
      'mag/Papers_3.txt.gz': gzipSync(third),
      'mag/PaperReferences.txt/part-00000-c000.csv': references,
    }),
  );
  expect(events).toEqual((await ingestPath(folderOf(dump(2021)))).events);
});

it('rejects a broken row at its own line, and reads the others', async () => {
  const files = dump(2020);
  const { events, rejects } = await ingestPath(
    folderOf({
      ...files,
      'mag/Papers.txt': files['mag/Papers.txt'].replace('2012', 'soon') + table('5|1|short'),
      'mag/PaperReferences.txt.2': table('20|2', '20|2.1E+09') + '20\t12',
    }),
  );
  expect(rejects.map((r) => `${basename(r.source)}:${r.line}: ${r.reason}`)).toEqual([
    'PaperReferences.txt.2:2: reference "2.1E+09" is not all digits',
    'PaperReferences.txt.2:3: the file breaks off in the middle of this line',
    'Papers.txt:4: the row has 3 fields, not 23',
    'Papers.txt:2: year "soon" is not a number',
  ]);
  expect(papersIn(events)).toMatchObject([{ id: '20', references: ['2'] }, { id: BIG }]);
});

describe('a table whose last line has no end', () => {
  it('is cut short if that row lacks cells, and keeps the rows before it', async () => {
    const papers = dump(2020)['mag/Papers.txt'].slice(0, -30);
    const { events, problems, file } = await ingestText(papers, {}, 'Papers.txt');
    expect(events).toHaveLength(2);
    expect(problems).toEqual(['3: the file breaks off in the middle of this line']);
    expect(file).toMatchObject({ status: 'failed', reason: expect.stringContaining('cut short') });
  });

  it('is cut short if it is a part', async () => {
    const { file } = await ingestText('2\t20\n2\t9', {}, 'PaperReferences.txt.1');
    expect(file).toMatchObject({ status: 'failed', rejected: 1 });
  });

  it('draws a warning if that row could be whole', async () => {
    const { events, warnings } = await ingestPath(
      folderOf({ ...dump(2020), 'mag/PaperReferences.txt': 'PaperId\tReferenceId\n2\t20\n2\t9' }),
    );
    expect(papersIn(events)[0]).toMatchObject({ references: ['20', '9'] });
    expect(warnings).toEqual([expect.stringContaining('no line end')]);
  });
});

it.each([
  [5000, 1, []],
  [100_001, 0, ['2: authors has more than 100000 rows']],
])('a paper with %i authors makes %i articles', async (count, published, expected) => {
  const rows = Array.from({ length: count }, (_, n) => `2\t${n}\t\t${n}\t\n`).join('');
  const { events, problems } = await ingestPath(
    folderOf({ ...dump(2018), 'mag/PaperAuthorAffiliations.txt': rows }),
  );
  const whole = papersIn(events).filter((paper) => (paper.authors as []).length === count);
  expect([whole.length, problems]).toEqual([published, expected]);
});

it('says what the articles lack when papers come alone', async () => {
  const { events, warnings } = await ingestText(dump(2020)['mag/Papers.txt'], {}, 'Papers.txt');
  expect(events.at(-1)).toMatchObject({ id: BIG, venue: 'J. Tides', authors: [] });
  expect(warnings).toContainEqual(expect.stringMatching(/PaperReferences.txt .* no references/));
});

it('names the layouts that it knows when it meets another', async () => {
  const { file } = await ingestText(table(`1${'|'.repeat(24)}`), {}, 'Papers.txt');
  expect(file).toMatchObject({
    status: 'failed',
    reason: expect.stringContaining('21 or 23 or 26'),
  });
});

it.each(['2,20\n', '2.1E+09\t20\n', '"2"\t"20"\n'])('refuses the rewritten %j', async (text) => {
  const { file } = await ingestText(text, {}, 'PaperReferences.txt');
  expect(file).toMatchObject({ status: 'failed', reason: expect.stringContaining('as published') });
});

it('publishes only the kind that is asked for', async () => {
  const folder = folderOf(dump(2021));
  const { events } = await ingestPath(folder);
  expect((await ingestPath(folder, { kind: articles })).events).toEqual(papersIn(events));
  expect((await ingestPath(folder, { kind: authors })).events).toEqual(events.slice(0, 2));
});

describe.runIf(datasets)('published rows', () => {
  it('of 2020 load, though they do not join', async () => {
    const { events, problems } = await ingestPath(join(datasets!, 'mag-2020-rows'));
    expect([events.length, papersIn(events).length, problems]).toEqual([200, 50, []]);
    for (const event of [
      { id: '584', name: 'Gözde Özdikmenli-Demir', sourceArticles: 5, sourceCitations: 7 },
      { name: 'Eureka', type: 'journal' },
      { name: 'International Conference on Interactive Digital Storytelling', type: 'conference' },
      { id: '13293', kind: 'Patent', year: 1986, venue: null, reportedCitations: 1 },
      {
        id: '8933',
        title: expect.stringMatching(/ ИНДИИ"$/),
        issue: '010',
        pageStart: '123',
        pageEnd: '129',
      },
      { venue: 'Hispanic Review', venueType: 'journal' },
    ]) {
      expect(events).toContainEqual(expect.objectContaining(event));
    }
  });

  it('of 2021 all find their paper', async () => {
    const { events, report, warnings } = await ingestPath(join(datasets!, 'mag-coastal'));
    const papers = papersIn(events);
    expect(report).toMatchObject({ published: 2063 + 5083 + 327, rejected: 0, skipped: 0 });
    expect(papers.flatMap((paper) => paper.references)).toHaveLength(10_293);
    expect(warnings).toEqual([]);
  });
});
