/**
 * Text that means something to JavaScript, Redis, a terminal or a spreadsheet means nothing here.
 * Each such text has a plain twin with the same events, and every answer must treat the two alike.
 */
import { unzipSync } from 'fflate';
import Papa from 'papaparse';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import { render } from '../cli/output.ts';
import { loadSettings } from '../core/settings.ts';
import { Catalog } from '../library/catalog.ts';
import { served } from './services/api/served.ts';
import { bothStores } from './support/stores.ts';

const TEXTS = [
  '__proto__',
  'constructor',
  '_control',
  '{x}',
  'a:b',
  '*',
  '%',
  'c\\d',
  '"<&,;\'>',
  'e\0f',
  'g\nh',
  'i\ud800j',
  '\x1b[2k\x9b',
  '=1+1',
  '@sum(1)',
  'é'.repeat(1000),
];
const twinOf = (text: string) => `twin-${String.fromCharCode(97 + TEXTS.indexOf(text))}`;
const ALL = [...TEXTS, ...TEXTS.map(twinOf)];
const alphabet = { id: 'hub', name: 'abcdefghijklmnopqrstuvwxyz', org: null };

/** The text in every field that takes text. */
const eventsOf = (x: string) => ({
  titles: { id: x, name: x, keywords: [x] },
  'title-tags': { title: x, tag: x },
  ratings: { user: x, title: x, rating: 4 },
  talks: { id: x, title: x, speaker: x, details: x, url: x },
  'talk-tags': { talk: x, tag: x },
  'watch-next': { talk: x, next: 'hub', url: x },
  links: { from: x, to: 'hub' },
  venues: { name: x, type: 'journal', city: x },
  authors: { id: x, name: x, nationality: x, bio: x },
  articles: {
    id: x,
    title: x,
    year: 2020,
    venue: x,
    volume: x,
    abstract: x,
    keywords: [x],
    fields: [x],
    references: ['hub'],
    authors: [{ id: x, name: x, org: x }, alphabet],
  },
});

const period = { from: 2019, to: 2020 };

function questionsAbout(x: string): [string, object][] {
  const pattern = x.slice(0, 100).replace(/[%\\]/g, '\\$&');
  const each = (names: string, parameters: object) =>
    names.split(' ').map((name): [string, object] => [name, parameters]);
  return [
    ...each('title talk article author', { id: x }),
    ...each('authors-of citations', { article: x }),
    ...each('articles-of h-index', { author: x }),
    ...each('find-articles find-authors affiliated', { pattern }),
    ...each('compatriots venue-of', { title: x }),
    ...each('venue articles-in-venue', { name: x }),
    ['top-titles', { keyword: x }],
    ['rollup', { keyword: [x] }],
    ['talks', { tag: x }],
    ['authors-in-field', { field: x, limit: 0 }],
    ['venue-years', { venue: x }],
    ['top-keywords', { nationality: x }],
    ['network', { author: x, ...period }],
    ['field-network', { field: x }],
    ['path', { source: x, target: 'hub' }],
    ['similar', { collection: 'titles', id: x }],
    ['similar', { collection: 'talks', keywords: [x] }],
    ['neighbours', { collection: 'articles', batch: [[x]] }],
    ['bucket', { collection: 'titles', keyword: [x] }],
    ...['links', 'citations', 'watch-next'].map((graph) => ['rank', { graph, id: x }]),
    ['rank', { graph: 'collaboration', id: `author:${x}` }],
  ];
}

const lists = [
  ...'averages keywords international-articles pangram-articles journal-authors'.split(' '),
  ...'cities top-venues volumes fields'.split(' '),
];
const overviews: [string, object][] = [
  ...lists.map((name) => [name, { limit: 0 }]),
  ['pagerank', { graph: 'collaboration', limit: 0 }],
];

/** As an id, and as a name. */
const formsOf = (text: string) => [text.toWellFormed(), text.toWellFormed().replace('\n', ' ')];

/** An answer's keys and values in any order, with the text that was asked about blanked out. */
function contentOf(answer: unknown, asked?: string): string[] {
  const isAsked = (text: string) => asked && formsOf(asked).includes(text.replace(/^author:/, ''));
  const visit = (value: unknown): string[] => {
    if (typeof value === 'number') return [value.toPrecision(5)];
    if (typeof value !== 'object' || !value) return [isAsked(String(value)) ? 'it' : String(value)];
    if (Array.isArray(value)) return value.flatMap(visit);
    // Ties are in order of id, and a signature is a hash.
    return Object.entries(value).flatMap((entry) =>
      /^(position|signature)$/.test(entry[0]) ? [] : visit(entry),
    );
  };
  return visit(answer).sort();
}

function expectEveryText(cells: string[], shown = (text: string) => text) {
  const count = (x: string) => cells.filter((cell) => formsOf(x).map(shown).includes(cell)).length;
  expect(TEXTS.map(count)).toEqual(TEXTS.map(twinOf).map(count));
  expect(count(TEXTS[0])).toBeGreaterThan(0);
}

describe.each(bothStores())('with the $store store', ({ settings }) => {
  test('any text goes through every kind, query and export as plain text does', async () => {
    const { get, post, url } = await served(settings());
    const catalog = await Catalog.load(await loadSettings({}, {}));
    const queries = await catalog.queries();
    expect(Object.keys(eventsOf('')).sort()).toEqual(catalog.kinds.map(({ name }) => name).sort());
    const hubs = { talks: [{ id: 'hub' }], articles: [{ id: 'hub', year: 2019 }] };
    const posts = catalog.kinds.map(({ name }) =>
      post(`/v1/events/${name}?wait=true`, [
        ...ALL.map((x) => eventsOf(x)[name]),
        ...(hubs[name] ?? []),
      ]),
    );
    for (const { status } of await Promise.all(posts)) expect(status).toBe(200);

    const unasked = new Set(queries.map(({ name }) => name));
    async function ask(name: string, parameters: object) {
      const { status, body } = await post(`/v1/query/${name}`, parameters);
      expect(status, `${name} ${JSON.stringify([parameters, body])}`).toBe(200);
      unasked.delete(name);
      const { columns } = queries.find((query) => query.name === name)!;
      if (Array.isArray(body) && body[0]) expect(Object.keys(body[0]), name).toEqual(columns);
      return body;
    }

    const answersAbout = (x: string) =>
      Promise.all(
        questionsAbout(x).map(async ([name, given]) => [
          name,
          contentOf(await ask(name, given), x),
        ]),
      );
    const plain = await answersAbout(twinOf(TEXTS[0]));
    for (const text of TEXTS) {
      expect(await answersAbout(text), JSON.stringify(text)).toEqual(plain);
      const byUrl = await get(`/v1/query/title?id=${encodeURIComponent(text.toWellFormed())}`);
      expect(byUrl.body.id).toBe(text.toWellFormed());
    }
    for (const [name, parameters] of overviews) {
      const answer = await ask(name, parameters);
      expectEveryText(contentOf(answer));
      expect(render(answer, 'table')).not.toMatch(/[^\n\P{Cc}]/u);
      expect(cellsOf(render(answer, 'csv')).filter((cell) => /^[=@]/.test(cell))).toEqual([]);
    }
    expect(await ask('buckets', { collection: 'titles', limit: 0 })).toHaveLength(ALL.length);
    expect(await ask('citations', { article: 'hub' })).toMatchObject([{ total: ALL.length }]);
    expect([...unasked]).toEqual([]);

    const exported = async (path: string) =>
      Buffer.from(await (await fetch(`${url}/v1/export/${path}`)).arrayBuffer());
    const network = (format: string) =>
      exported(`network?author=hub&from=2019&to=2020&format=${format}`);
    const inert = (text: string) => text.replace(/^[=@]/, "'$&");
    for (const json of [await exported('ranks?graph=links&format=json'), await network('d3')])
      expectEveryText(contentOf(JSON.parse(String(json))));
    const tables = [
      await exported('ranks?graph=links&format=csv'),
      ...Object.values(unzipSync(await network('graphframes'))),
      unzipSync(await network('rsiena'))['actors.csv'],
    ];
    for (const table of tables) expectEveryText(cellsOf(String(Buffer.from(table))), inert);

    const attributes: string[] = [];
    const xml = new SaxesParser();
    xml.on('attribute', ({ value }) => void attributes.push(value));
    xml.write(String(await network('gexf'))).close();
    expectEveryText(attributes, (text) => text.replace('\0', '␀').replace('\x1b', '␛'));
  });
});

function cellsOf(csv: string): string[] {
  return Papa.parse<string[]>(csv, { delimiter: ',', newline: '\n' }).data.flat();
}
