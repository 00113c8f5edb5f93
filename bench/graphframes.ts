/** A check rather than a race: Spark reads a graphframes export, and finds the query's network in it. */
import { deepStrictEqual, ok } from 'node:assert';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Random } from '../cli/demo/random.ts';
import type { Listing } from '../services/graph/networks/network-queries.ts';
import { whole, type Benchmark } from './benchmark.ts';
import { tailrace } from './programs.ts';
import { pythonPeer } from './python.ts';

/** Each serves as an id and as a name. */
const AWKWARD = [
  'A & <B>',
  'C "D", E',
  "F's; G",
  'H\\',
  'I\\"J',
  '=1+1',
  'K\u0007L',
  'M\nN',
  '海 𝒳',
];

type Rows = string[][];

export const graphframes: Benchmark = async (bench) => {
  const size = bench.short ? 1000 : 10_000;
  const [input, out] = [join(bench.folder, 'network.jsonl'), join(bench.folder, 'graphframes')];
  await writeFile(input, generated(size).join('\n'));
  const run = (...args: string[]) => tailrace(bench, 'graphframes', ...args);
  await run('ingest', input, '--as', 'articles');
  await run('up', '--only', 'bibliography', '--until-idle');

  const asked = ['network', 'a0', '--depth', 'all', '--max-nodes', String(size)];
  const { nodes, edges, triangles } = JSON.parse(
    (await run('query', ...asked, '--json')).stdout,
  ) as Listing;
  ok(AWKWARD.every((id) => nodes.some((node) => node.id === id)));
  const { seconds } = await run('export', ...asked, '--format', 'graphframes', '--out', out);
  const { stdout } = await pythonPeer('spark-graphframes', ['pyspark==4.3.0'], out);
  const spark = JSON.parse(stdout) as { vertices: Rows; edges: Rows; triangles: number };

  deepStrictEqual(spark, {
    vertices: nodes.map((n) => cells(n.id, n.name, n.distance, n.articles, n.citations, n.hIndex)),
    edges: edges.flatMap(({ source, target, articles, citations }) => [
      cells(source, target, articles, citations),
      cells(target, source, articles, citations),
    ]),
    triangles,
  });
  return [
    {
      measure: `export ${whole(nodes.length)} authors and ${whole(edges.length)} ties, s`,
      tailrace: seconds.toFixed(2),
    },
    { measure: 'triangles among them', tailrace: whole(triangles), peer: whole(spark.triangles) },
  ];
};

function generated(size: number): string[] {
  const random = new Random(size);
  const some = (most: number, draw: () => string) =>
    Array.from({ length: 1 + random.below(most) }, draw);
  const articles = Array.from({ length: size }, (_, n) => ({
    id: `p${n}`,
    authors: some(6, () => `a${random.skewed(size / 2, 50)}`),
    references: some(8, () => `p${random.skewed(size)}`),
  }));
  const authors = ['a0', ...AWKWARD].map((id) => ({ id, name: id }));
  return [...articles, { id: 'awkward', authors }].map((article) => JSON.stringify(article));
}

/** As Spark gives them: text, with the apostrophe that keeps a spreadsheet from running a formula. */
function cells(...values: (string | number | null)[]): string[] {
  return values.map((value) => String(value).replace(/^=/, "'="));
}
