import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import Papa from 'papaparse';
import { SaxesParser } from 'saxes';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { articles } from '../../../../schemas/bibliography.ts';
import { bibliographyProcessor } from '../../../../services/aggregate/bibliography/processor.ts';
import { networkExports } from '../../../../services/graph/exports/network-exports.ts';
import { network } from '../../../../services/graph/networks/network-queries.ts';
import { available } from '../../../stack/requirement.ts';
import { Tailrace } from '../../../support/command.ts';
import { Pipeline } from '../../../support/pipeline.ts';
import { until } from '../../../support/until.ts';

const A = { id: 'a', name: 'A & <B> "C" \'D\', ]]>' };
const B = { id: '=b', name: '=1+1' };
const C = { id: 'c"\n<', name: 'Bell\u0007 \u0000 \uffff 𝒳' };
const PAPERS = [
  { id: 'p1', year: 1999, authors: [A, B], fields: ['f'] },
  { id: 'p2', year: 2001, authors: [A, B, C], references: ['p1'] },
  { id: 'p3', year: 2002, authors: [C], references: ['p1', 'p2'] },
  { id: 'p4', year: 2010, authors: ['Late'], fields: ['f'] },
];
const YEARS = { from: 2000, to: 2002 };
const IN_XML = [A.name, B.name, 'Bell␇ ␀ \ufffd 𝒳'];

const pipeline = new Pipeline([bibliographyProcessor()]);
beforeAll(() => pipeline.apply(PAPERS.map((paper) => [articles, paper])));
afterAll(() => pipeline.close());

/** The text of each file. A format's only file is named `file`. */
async function exported(format: string, parameters: object = {}) {
  const ofField = 'field' in parameters;
  const { query, formats } = networkExports[Number(ofField)];
  const asked = ofField ? parameters : { author: 'a', ...parameters };
  const content = formats[format]((await pipeline.ask(query, asked as never)) as never);
  const files = Object.entries('file' in content ? { file: content.file } : content.folder);
  return Object.fromEntries(files.map(([name, text]) => [name, [...(text as string[])].join('')]));
}

/** The attributes of the elements with this name, each with those of its values. */
function elements(xml: string, name: 'node' | 'edge') {
  const found: { values: Record<string, string>[]; [attribute: string]: unknown }[] = [];
  let values: Record<string, string>[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => {
    if (tag.name === 'attvalue') values.push({ ...tag.attributes });
    else if (tag.name === 'node' || tag.name === 'edge') values = [];
    if (tag.name === name) found.push({ ...tag.attributes, values });
  });
  parser.write(xml).close();
  return found;
}

describe('gexf', () => {
  const datasets = process.env.TAILRACE_DATASETS;
  const succeeds = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;
  const hasXmllint = available(
    'xmllint',
    succeeds('xmllint', '--version'),
    'install libxml2-utils',
  );
  const hasNetworkX = available(
    'a NetworkX that reads GEXF 1.3',
    succeeds('python3', '-c', 'import networkx; networkx.readwrite.gexf.GEXF.versions["1.3"]'),
    'pip install networkx',
  );

  test('with years, nodes and edges start with their first article, and figures are timed', async () => {
    const { file } = await exported('gexf', YEARS);
    const [nodes, edges] = [elements(file, 'node'), elements(file, 'edge')];
    const runs = ({ values }: (typeof nodes)[number], id: string) =>
      values.filter((value) => value.for === id).map((v) => `${v.start}-${v.end} ${v.value}`);

    expect(nodes.map(({ label }) => label)).toEqual(IN_XML);
    expect(nodes.map(({ start }) => start)).toEqual(['2000', '2000', '2001']);
    expect(runs(nodes[0], 'hIndex')).toEqual(['2000-2000 0', '2001-2002 1']);
    expect(edges.map(({ source, target, start }) => [source, target, start])).toEqual([
      [A.id, B.id, '2000'],
      [A.id, C.id, '2001'],
      [B.id, C.id, '2001'],
    ]);
    expect(runs(edges[0], 'weight')).toEqual(['2000-2000 1', '2001-2002 2']);
    expect(runs(edges[1], 'jointArticles')).toEqual(['2001-2001 {"p2":0}', '2002-2002 {"p2":1}']);
  });

  test.runIf(datasets && hasXmllint).each([{}, YEARS, { depth: 0 }, { to: 1900 }])(
    'it is valid by the published schemas, given %o',
    async (parameters) => {
      const { file } = await exported('gexf', parameters);
      const args = ['--noout', '--nonet', '--schema', join(datasets!, 'gexf-1.3/gexf.xsd'), '-'];
      const validate = (input: string) => spawnSync('xmllint', args, { input, encoding: 'utf8' });
      expect(validate(file)).toMatchObject({
        status: 0,
        stderr: expect.stringContaining('- validates'),
      });
      expect(validate(file.replace('undirected', 'sideways')).status).not.toBe(0);
    },
  );

  test.runIf(hasNetworkX)('NetworkX reads the static form', async () => {
    const script = `import json, sys, networkx
g = networkx.read_gexf(sys.stdin.buffer)
print(json.dumps([g.is_directed(), list(g.nodes(data=True)), list(g.edges(data="weight"))]))`;
    const input = (await exported('gexf')).file;
    expect(
      JSON.parse(execFileSync('python3', ['-c', script], { input, encoding: 'utf8' })),
    ).toEqual([
      false,
      [
        [A.id, { label: IN_XML[0], distance: 0, articles: 2, citations: 3, hIndex: 1 }],
        [B.id, { label: IN_XML[1], distance: 1, articles: 2, citations: 3, hIndex: 1 }],
        [C.id, { label: IN_XML[2], distance: 1, articles: 2, citations: 1, hIndex: 1 }],
      ],
      [
        [A.id, B.id, 2],
        [A.id, C.id, 1],
        [B.id, C.id, 1],
      ],
    ]);
  });
});

test('graphframes has each tie in both directions, and no cell that is a formula', async () => {
  const files = await exported('graphframes', YEARS);
  const rows = (name: string) =>
    Papa.parse<Record<string, string>>(files[name], { header: true, skipEmptyLines: true }).data;
  expect(rows('vertices.csv')).toMatchObject([
    { ...A, citations: '3', citations_2000: '0', citations_2001: '1', hIndex_2002: '1' },
    { id: "'=b", name: "'=1+1" },
    { ...C, articles_2000: '0', articles_2002: '2' },
  ]);
  expect(rows('edges.csv').map((e) => [e.src, e.dst, e.articles_2000, e.articles])).toEqual([
    ['a', "'=b", '1', '2'],
    ["'=b", 'a', '1', '2'],
    ['a', C.id, '0', '1'],
    [C.id, 'a', '0', '1'],
    ["'=b", C.id, '0', '1'],
    [C.id, "'=b", '0', '1'],
  ]);
});

test('rsiena has a wave for each year, over one order of actors', async () => {
  expect(await exported('rsiena', YEARS)).toEqual({
    'actors.csv': `row,id,name\n1,a,"A & <B> ""C"" 'D', ]]>"\n2,'=b,'=1+1\n3,"c""\n<",${C.name}\n`,
    'composition.dat': '1 3\n1 3\n1.5 3\n',
    'articles.dat': '1 2 2\n1 2 2\n0 1 2\n',
    'citations.dat': '0 1 3\n0 1 3\n0 0 1\n',
    'h-index.dat': '0 1 1\n0 1 1\n0 0 1\n',
    'network-2000.dat': '0 1 0\n1 0 0\n0 0 0\n',
    'network-2001.dat': '0 1 1\n1 0 1\n1 1 0\n',
    'network-2002.dat': '0 1 1\n1 0 1\n1 1 0\n',
  });
});

test('gexf and rsiena leave out an author who first publishes after the last year', async () => {
  const asked = { field: 'f', ...YEARS };
  expect(JSON.parse((await exported('d3', asked)).file).nodes).toHaveLength(3);
  expect(elements((await exported('gexf', asked)).file, 'node')).toHaveLength(2);
  expect((await exported('rsiena', asked))['network-2002.dat']).toBe('0 1\n1 0\n');
});

test.each([YEARS, { depth: 0 }])("d3 has the query's nodes and edges, given %o", async (asked) => {
  const answer = await pipeline.ask(network, { author: 'a', ...asked });
  const { nodes, links } = JSON.parse((await exported('d3', asked)).file);
  expect([nodes, links]).toEqual([answer.nodes, answer.edges]);
});

test('the command and HTTP give the same files, and both say when authors were left out', async () => {
  const tailrace = new Tailrace();
  const at = (...path: string[]) => join(tailrace.folder, ...path);
  writeFileSync(at('in.jsonl'), PAPERS.map((paper) => JSON.stringify(paper)).join('\n'));
  await tailrace.json('ingest', 'in.jsonl', '--as', 'articles');
  const run = (line: string) => tailrace.run('export', 'network', 'a', ...line.split(' '));
  const { output } = tailrace.start('up', '--only', 'api');

  expect(await run('--format rsiena --out waves')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('give --from and --to'),
  });
  expect(existsSync(at('waves'))).toBe(false);
  expect(await run('--format rsiena --out waves --from 2000 --to 2002')).toMatchObject({
    code: 0,
    stderr: '',
  });
  const cut = await run('--max-nodes 2 --out a.gexf');
  expect(cut).toMatchObject({ code: 0, stderr: expect.stringContaining('only the nearest 2') });

  const url = await until(() => /serving (\S+)\n/.exec(output.stderr)?.[1] ?? '');
  const get = (rest: string) => fetch(`${url}/v1/export/${rest}`);
  const zip = await get('network?author=a&format=rsiena&from=2000&to=2002');
  expect(zip.headers.get('content-disposition')).toBe('attachment; filename="network-rsiena.zip"');
  const unzipped = Object.entries(unzipSync(new Uint8Array(await zip.arrayBuffer())));
  expect(new Map(unzipped.map(([name, bytes]) => [name, strFromU8(bytes)]))).toEqual(
    new Map(
      readdirSync(at('waves')).map((name) => [name, readFileSync(at('waves', name), 'utf8')]),
    ),
  );
  const gexf = await get('network?author=a&format=gexf&maxNodes=2');
  expect(gexf.headers.get('tailrace-warning')).toBe(cut.stderr.trim());
  expect(await gexf.text()).toBe(readFileSync(at('a.gexf'), 'utf8'));
  expect(await (await get('ranks?graph=citations&format=json')).json()).toHaveLength(4);

  for (const [rest, status, error] of [
    ['network?author=a', 400, 'format: expected gexf or'],
    ['network?author=a&format=constructor', 400, 'format: expected gexf or'],
    ['network?author=a&format=rsiena', 400, 'two years or more'],
    ['network?author=a&format=d3&depth=far', 400, 'depth: expected'],
    ['network?author=nobody&format=d3', 404, 'there is no author'],
    ['nothing?format=d3', 404, 'there is no export'],
  ] as const) {
    const refusal = await get(rest);
    expect([refusal.status, await refusal.json()], rest).toEqual([
      status,
      { error: expect.stringContaining(error) },
    ]);
  }
});
