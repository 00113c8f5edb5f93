/** Every text format, from detection to events. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Failure } from '../../core/errors.ts';
import { articles } from '../../schemas/bibliography.ts';
import { links } from '../../schemas/links.ts';
import { formats } from '../../services/ingest/formats/all.ts';
import { Joins } from '../../services/ingest/joins/join.ts';
import { chunkLengths, damagedText, divided, seeded, unlessRefused } from './fuzzing.ts';

const lines = (...rows: string[]) => rows.map((row) => `${row}\n`).join('');
const tabbed = (...rows: string[]) => lines(...rows).replaceAll('|', '\t');
const TABLE = [',', ';', '"', '""', '\t', '::', '|', '\n"', 'sep=;\n', '03/04/2020', "['", '# '];
const JSON_TOKENS = [
  ...'{}[]",:\\'.split(''),
  'null',
  'NaN',
  'NumberInt(',
  '"$date":',
  ':null,"x":',
  ':[null],"x":',
  ':{"toString":1},"x":',
  ':{"$date":{"toString":1}},"x":',
  ':1,"x":',
  ':"s","x":',
  ':[[]],"x":',
];
const XML = [
  '<',
  '>',
  '/',
  '"',
  '&',
  ';',
  '&e;',
  '&#0;',
  '&#x110000;',
  '<!--',
  '-->',
  '<![CDATA[',
  ']]>',
  '</article>',
  '<www key="homepages/1">',
  '<?',
];

const samples = [
  {
    name: 'ratings.csv',
    tokens: TABLE,
    text: lines(
      'userId,movieId,rating,timestamp',
      '1,7,4.5,964982703',
      '2,7,3,964982704',
      '3,8,1,964982705',
    ),
  },
  {
    name: 'saved.csv',
    tokens: TABLE,
    text: lines(
      'Ratings',
      'User-ID;Item;Score;Date',
      'a;7;4,5;25/03/2020 10:00',
      'b;7;"3,0";4 March 2020',
    ),
  },
  { name: 'ratings.dat', tokens: TABLE, text: lines('1::7::4::964982703', '2::7::3::964982704') },
  {
    name: 'movies.csv',
    tokens: TABLE,
    text: lines(
      'movieId,title,genres',
      '1,"Ferry, ""The""",Drama|War',
      '2,"Two\nlines",Comedy',
      '3,Up,(no genres listed)',
    ),
  },
  {
    name: 'edges.txt',
    tokens: ['#', '%', ','],
    text: tabbed('# Nodes: 3 Edges: 2', '# FromNodeId|ToNodeId', '1|2', '2|3'),
  },
  {
    name: 'adjacent.txt',
    kind: links,
    tokens: ['#', ','],
    text: lines('1 2 3 4', '2 1', '3', '4 1 2'),
  },
  {
    name: 'aminer.txt',
    tokens: ['#*', '#@', '#index', '#%', '#!', '#t', '#o', ';', '\n\n'],
    text: lines(
      '#*Tides',
      '#@Ann,Bo',
      '#t2020',
      '#cSea',
      '#index1',
      '#%2',
      '#!Of the',
      'sea',
      '',
      '#*Sand',
      '#@Cy',
      '#index2',
    ),
  },
  {
    name: 'Papers.txt',
    tokens: ['\t', '"'],
    text: tabbed(
      ...['1', '2'].map(
        (id) =>
          `${id}|1|10.1/X|Journal|tides|Tides||2011|2011-07-01|Press|30|||4|2|10|19|2|107|148|2016-06-24`,
      ),
    ),
  },
  {
    name: 'Authors.txt',
    tokens: ['\t', '"'],
    text: tabbed('7|1|ann|Ann|50|3|9|2016-06-24', '8|1|bo|Bo||1|0|2016-06-24'),
  },
  {
    name: 'titles.jsonl',
    tokens: JSON_TOKENS,
    text: lines(
      '{"id":"1","name":"A \\"b\\"","keywords":["x"]}',
      '{"id":12345678901234567890,"keywords":[]}',
    ),
  },
  {
    name: 'aminer.json',
    tokens: JSON_TOKENS,
    text: JSON.stringify(
      [1, 2].map((id) => ({
        _id: { $oid: `a${id}` },
        title: 'T',
        year: { $numberInt: '2020' },
        n_citation: 1,
        authors: [{ _id: 'p', name: 'Ann', org: 'Sea' }],
        venue: { raw: 'V', type: 1 },
        fos: [{ name: 'f', w: 1 }],
        references: ['b'],
        indexed_abstract: { IndexLength: 2, InvertedIndex: { of: [0], sea: [1] } },
      })),
      null,
      1,
    ),
  },
  {
    name: 'works.json',
    tokens: JSON_TOKENS,
    text: JSON.stringify({
      meta: { count: 2 },
      results: [1, 2].map((id) => ({
        id: `https://openalex.org/W${id}`,
        display_name: 'T',
        publication_year: 2020,
        authorships: [
          {
            author: { id: 'https://openalex.org/A1', display_name: 'Ann' },
            institutions: [{ display_name: 'Sea' }],
          },
        ],
        primary_location: { source: { display_name: 'V', type: 'journal' } },
        biblio: { volume: '1' },
        concepts: [{ display_name: 'f', score: 1 }],
        referenced_works: ['https://openalex.org/W3'],
        abstract_inverted_index: { of: [0], sea: [1] },
      })),
    }),
  },
  {
    name: 'dblp.xml',
    kind: articles,
    tokens: XML,
    text: lines(
      '<!DOCTYPE dblp [<!ENTITY e "&ouml;&#65;">]>',
      '<dblp>',
      '<article key="a"><author pid="1">Ann &e;</author>',
      '<title>T<i>i</i></title><pages>1-2</pages></article>',
      '<book key="b"><title><![CDATA[<b>]]></title><year>2020</year></book>',
      '</dblp>',
    ),
  },
];

/** Undefined if the text is refused. */
async function read({ name, kind }, chunks: string[]) {
  const joins = new Joins(false);
  const context = { source: { name, modified: 0 }, options: { kind }, joins, warn() {} };
  const outcomes = unlessRefused(() => {
    for (const format of formats) {
      const reader = format(chunks.join(''), context);
      if (reader) return [...chunks.flatMap((chunk) => reader.read(chunk)), ...reader.end(false)];
    }
  }, Failure);
  for await (const rows of joins.finish(new AbortController().signal))
    outcomes?.push(...rows.map(([, outcome]) => outcome));
  await joins.close();
  return outcomes?.map(({ kind, ...outcome }) => {
    if (outcome.event) expect(kind.read(outcome.event)).toEqual(outcome.event);
    return outcome;
  });
}

test.each(samples)('$name, once damaged, reads the same however it is divided', async (sample) => {
  const clean = await read(sample, [sample.text]);
  expect(clean.filter(({ event }) => event).length).toBeGreaterThan(1);
  expect(clean.filter(({ problem }) => problem)).toEqual([]);

  const damaged = damagedText(fc.constant(sample.text), sample.tokens);
  const property = fc.asyncProperty(damaged, chunkLengths, async (text, lengths) => {
    expect(await read(sample, divided(text, lengths))).toEqual(await read(sample, [text]));
  });
  await fc.assert(property, seeded(100));
});
