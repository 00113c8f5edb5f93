/** Every reader, with every way of saving that applies to it, gives what the clean file gives. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readLists } from '../cli/lists.ts';
import { readConfigFile } from '../core/config-file.ts';
import { eventsIn } from '../services/api/body.ts';
import { inUtf8 } from '../services/api/charset.ts';
import { folderOf, ingestText } from './services/ingest/fixtures.ts';

type Saving = Record<string, (text: string) => string | Buffer>;

const ANY_TEXT: Saving = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text.replaceAll('’', '\x92'), 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'bare CR': (text) => text.replaceAll('\n', '\r'),
  'empty lines around it': (text) => `\n\n${text}\n \n`,
  'no last line end': (text) => text.trimEnd(),
};

const semicolons = (text: string) => text.replaceAll(',', ';').replace(/(?<=\d)\.(?=\d)/g, ',');
const CELLS: Saving = {
  ...ANY_TEXT,
  'semicolons and decimal commas': semicolons,
  'a sep= line': (text) => `sep=;\r\n${semicolons(text)}`,
  tabs: (text) => text.replaceAll(',', '\t'),
  'every cell quoted': (text) => text.replace(/[^,\n]+/g, '"$&"'),
  'spaces around cells': (text) => text.replaceAll(',', ' , '),
  'empty rows': (text) => text.replaceAll('\n', '\n,,\n\n'),
};

const inHeader = (edit: (header: string) => string) => (text: string) => text.replace(/.*/, edit);
const TABLE: Saving = {
  ...CELLS,
  'a title above the header': (text) => `Export of 4 March\n\n${text}`,
  'a padded title': (text) =>
    text.replace(/.*/, (top) => `Export${top.replace(/[^,]/g, '')}\n${top}`),
  'spaces as separators': (text) => text.replaceAll(',', '  '),
  'headers in capitals': inHeader((header) => header.toUpperCase()),
  'headers with hyphens': inHeader((header) => header.replaceAll('Id', '-ID')),
  'headers with underscores': inHeader((header) => header.replaceAll('Id', '_id')),
  'columns in reverse': (text) => text.replace(/.+/g, (row) => row.split(',').reverse().join()),
};

const TIMES: Saving = {
  milliseconds: (text) => text.replace(/\d{10}/g, '$&000'),
  'ISO dates': (text) =>
    text.replace(/\d{10}/g, (seconds) => `"${new Date(Number(seconds) * 1000).toISOString()}"`),
};
const SPELLINGS: Saving = {
  'other names': (text) => text.replaceAll('movieId', 'item_id').replaceAll('rating', 'score'),
};

const ingested = (name?: string) => async (content: string | Buffer) => {
  const { events, problems } = await ingestText(content, {}, name);
  return [...events, ...problems];
};
const saved = (content: string | Buffer) => join(folderOf({ file: content }), 'file');

const RATINGS = [
  { user: 'Zoé’s', title: '007', rating: 4.5, timestamp: 1583280000000 },
  { user: '2', title: '8', rating: 3, timestamp: 1585094400000 },
];
const JSON_LINES = RATINGS.map((rating) => `${JSON.stringify(rating)}\n`).join('');
const ARTICLE = [{ id: '1', title: 'L’été', year: 2020 }];

interface Reader {
  reader: string;
  read: (content: string | Buffer) => unknown;
  clean: string;
  gives: unknown[];
  ways: Saving;
}

const READERS: Reader[] = [
  {
    reader: 'ratings',
    read: ingested(),
    clean: 'userId,movieId,rating,timestamp\nZoé’s,007,4.5,1583280000\n2,8,3,1585094400\n',
    gives: RATINGS,
    ways: { ...TABLE, ...TIMES, ...SPELLINGS },
  },
  {
    reader: 'ratings without a header',
    read: ingested(),
    clean: 'Zoé,007,4.5,1583280000\n2,8,3,1585094400\n',
    gives: [{ ...RATINGS[0], user: 'Zoé' }, RATINGS[1]],
    ways: { ...CELLS, ...TIMES },
  },
  {
    reader: 'titles',
    read: ingested(),
    clean: 'movieId,title,genres\n1,L’été,A|B\n2,Up,C\n',
    gives: [{ id: '1', name: 'L’été', keywords: ['a', 'b'] }, { name: 'Up' }],
    ways: { ...TABLE, ...SPELLINGS },
  },
  {
    reader: 'tags of titles',
    read: ingested(),
    clean: 'movieId,tag\n1,l’été\n2,dark\n',
    gives: [{ title: '1', tag: 'l’été' }, { tag: 'dark' }],
    ways: { ...TABLE, ...SPELLINGS },
  },
  {
    reader: 'talks',
    read: ingested(),
    clean: 'talkId,title,speaker,views\n1,L’été,Ann,1200\n2,Tides,Bo,7\n',
    gives: [{ id: '1', title: 'L’été', speaker: 'Ann', views: 1200 }, { views: 7 }],
    ways: TABLE,
  },
  {
    reader: 'tags of talks',
    read: ingested(),
    clean: 'talkId,tag\n1,l’été\n2,sea\n',
    gives: [{ talk: '1', tag: 'l’été' }, { tag: 'sea' }],
    ways: TABLE,
  },
  {
    reader: 'watch-next',
    read: ingested(),
    clean: 'talkId,nextId\né,2\n2,3\n',
    gives: [{ talk: 'é', next: '2' }, { next: '3' }],
    ways: TABLE,
  },
  {
    reader: 'links',
    read: ingested(),
    clean: 'sourceId,targetId\né,2\n2,3\n',
    gives: [{ from: 'é', to: '2' }, { to: '3' }],
    ways: TABLE,
  },
  {
    reader: 'an edge list',
    read: ingested(),
    clean: '# FromNodeId\tToNodeId\né\t2\n2\t3\n',
    gives: [{ from: 'é', to: '2' }, { to: '3' }],
    ways: {
      ...ANY_TEXT,
      spaces: (text) => text.replaceAll('\t', '  '),
      commas: (text) => text.replaceAll('\t', ','),
      'a title': (text) => `Who voted\n${text}`,
    },
  },
  {
    reader: 'JSON Lines',
    read: ingested(),
    clean: JSON_LINES,
    gives: RATINGS,
    ways: { ...ANY_TEXT, 'ISO dates': (text) => text.replace('1583280000000', '"2020-03-04"') },
  },
  {
    reader: 'a JSON array',
    read: ingested(),
    clean: `${JSON.stringify(RATINGS, null, 2)}\n`,
    gives: RATINGS,
    ways: ANY_TEXT,
  },
  {
    reader: 'a table as JSON',
    read: ingested(),
    clean: JSON_LINES.replace(/"user"/g, '"userId"')
      .replace(/"title"/g, '"movieId"')
      .replaceAll('000}', '}'),
    gives: RATINGS,
    ways: { ...ANY_TEXT, ...TIMES, ...SPELLINGS },
  },
  {
    reader: 'dblp XML',
    read: ingested(),
    clean:
      '<dblp>\n<article key="1">\n<title>L’été</title>\n<year>2020</year>\n</article>\n</dblp>\n',
    gives: ARTICLE,
    ways: ANY_TEXT,
  },
  {
    reader: 'AMiner text',
    read: ingested(),
    clean: '#*L’été\n#@Ann\n#t2020\n#index1\n',
    gives: ARTICLE,
    ways: ANY_TEXT,
  },
  {
    reader: 'Microsoft Academic',
    read: ingested('Papers.txt'),
    clean: `1\t1\t\tJournal\tl ete\tL’été\t\t2020${'\t'.repeat(13)}2016-06-24\n`,
    gives: ARTICLE,
    ways: ANY_TEXT,
  },
  {
    reader: 'keyword lists',
    read: async (content) =>
      (await readLists(saved(content))).map((list) => list.map((k) => k.trim())),
    clean: 'l’été,film noir\nwar\n',
    gives: [['l’été', 'film noir'], ['war']],
    ways: { ...CELLS, 'each list in one cell': (text) => text.replace(/.+/g, '"$&"') },
  },
  {
    reader: 'the config file',
    read: (content) => [readConfigFile(saved(content))],
    clean: '{\n"data": "/l’été"\n}\n',
    gives: [{ data: '/l’été' }],
    ways: ANY_TEXT,
  },
  {
    reader: 'an HTTP body',
    read: (content) => eventsIn(inUtf8(Buffer.from(content), 'text/plain; charset=windows-1252')),
    clean: JSON_LINES,
    gives: RATINGS,
    ways: ANY_TEXT,
  },
];

describe.each(READERS)('$reader', ({ read, clean, gives, ways }) => {
  it.each(Object.entries(ways))('with %s', async (_, save) => {
    const result = await read(save(clean));
    expect(result).toMatchObject(gives);
    expect(result).toEqual(await read(clean));
  });
});
