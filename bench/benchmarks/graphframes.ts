/** A check rather than a race: Spark reads a graphframes export, and finds the query's network in it. */
import { deepStrictEqual, ok } from 'node:assert';
import { writeFile } from 'node:fs/promises';
import { Random } from '../../cli/demo/random.ts';
import type { Listing } from '../../services/graph/networks/network-queries.ts';
import type { Benchmark } from '../harness/bench.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { python } from '../peers/python.ts';
import { whole } from '../report/numbers.ts';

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
  const size = bench.size(10_000);
  const [input, out] = [bench.path('network.jsonl'), bench.path(bench.fresh('graphframes'))];
  await writeFile(input, generated(size).join('\n'));
  const pipeline = new Pipeline(bench);
  await pipeline.run('ingest', input, '--as', 'articles');
  await pipeline.catchUp('bibliography');

  const asked = ['network', 'a0', '--depth', 'all', '--max-nodes', String(size)];
  const { nodes, edges, triangles } = await pipeline.query<Listing>(...asked);
  ok(AWKWARD.every((id) => nodes.some((node) => node.id === id)));
  const { seconds } = await pipeline.run(
    'export',
    ...asked,
    '--format',
    'graphframes',
    '--out',
    out,
  );
  const { stdout } = await python('spark-graphframes', out);
  const spark = JSON.parse(stdout) as { vertices: Rows; edges: Rows; triangles: number };

  deepStrictEqual(spark, {
    vertices: nodes.map((n) => cells(n.id, n.name, n.distance, n.articles, n.citations, n.hIndex)),
    edges: edges.flatMap(({ source, target, articles, citations }) => [
      cells(source, target, articles, citations),
      cells(target, source, articles, citations),
    ]),
    triangles,
  });
  const network = `${whole(nodes.length)} authors, ${whole(edges.length)} ties and ${whole(triangles)} triangles`;
  return { export: { measure: `Export ${network}, s`, value: seconds } };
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
