/**
 * GEXF 1.3. With years it is dynamic: a node or an edge starts with its first article, and a figure
 * has a value for each run of years in which it stays the same. Both ends of an interval are included.
 */
import type { ExportFormat } from '../../../core/queries/export.ts';
import type { Network, NetworkEdge, NetworkNode } from '../networks/network.ts';
import { inChunks } from './chunks.ts';
import { tag } from './xml.ts';

type Types = Record<string, 'integer' | 'double' | 'string'>;
type Values = Record<string, string | number>;
type Years = readonly number[];

const PLACE: Types = { distance: 'integer' };
const STANDING: Types = { articles: 'integer', citations: 'integer', hIndex: 'integer' };
const TIE: Types = { articles: 'integer', citations: 'integer' };
/** Gephi takes a dynamic attribute with the id `weight` for the edge's weight. */
const TIE_BY_YEAR: Types = { ...TIE, weight: 'double', jointArticles: 'string' };

export const gexf: ExportFormat<Network> = (network) => ({ file: inChunks(document(network)) });

function* document(network: Network): Generator<string> {
  const { years } = network;
  const mode = years ? 'dynamic' : 'static';
  const time = years && { timeformat: 'integer', timerepresentation: 'interval' };
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  yield '<gexf xmlns="http://gexf.net/1.3" version="1.3">';
  yield '  <meta><creator>Tailrace</creator></meta>';
  yield `  ${tag('graph', { defaultedgetype: 'undirected', idtype: 'string', mode, ...time })}`;
  yield* declare('node', 'static', PLACE);
  yield* declare('node', mode, STANDING);
  yield* declare('edge', mode, years ? TIE_BY_YEAR : TIE);

  yield '    <nodes>';
  for (const node of network.nodes()) yield* nodeElement(node, years);
  yield '    </nodes>';
  yield '    <edges>';
  let id = 0;
  for (const edge of network.edges()) yield* edgeElement(id++, edge, years);
  yield '    </edges>';
  yield '  </graph>';
  yield '</gexf>';
}

function declare(owner: 'node' | 'edge', mode: string, types: Types): string[] {
  const attributes = Object.entries(types).map(
    ([id, type]) => `      ${tag('attribute', { id, title: id, type }, '/>')}`,
  );
  return [`    ${tag('attributes', { class: owner, mode })}`, ...attributes, '    </attributes>'];
}

/** Nothing, for a node that would start after the last year. */
function nodeElement(node: NetworkNode, years?: Years): string[] {
  const { id, name, distance, articles, citations, hIndex } = node;
  const own = { id, label: name ?? id };
  if (!years) return element('node', own, fixed({ distance, articles, citations, hIndex }));

  const present = years.filter((year) => node.years![year]!.articles > 0);
  if (present.length === 0) return [];
  const values = timed(present, (year) => ({ ...node.years![year]! }));
  return element('node', { ...own, ...span(present) }, [...fixed({ distance }), ...values]);
}

function edgeElement(id: number, edge: NetworkEdge, years?: Years): string[] {
  const { source, target, articles, citations } = edge;
  const own = { id, source, target };
  if (!years) return element('edge', { ...own, weight: articles }, fixed({ articles, citations }));

  const countBy = (year: number) => Object.keys(edge.years![year]!.articles).length;
  const present = years.filter((year) => countBy(year) > 0);
  const values = timed(present, (year) => ({
    articles: countBy(year),
    citations: edge.years![year]!.citations,
    weight: countBy(year),
    jointArticles: JSON.stringify(edge.years![year]!.articles),
  }));
  return element('edge', { ...own, ...span(present) }, values);
}

function element(name: string, attributes: Values, values: Values[]): string[] {
  return [
    `      ${tag(name, attributes)}<attvalues>`,
    ...values.map((value) => `        ${tag('attvalue', value, '/>')}`),
    `      </attvalues></${name}>`,
  ];
}

function fixed(values: Values): Values[] {
  return Object.entries(values).map(([id, value]) => ({ for: id, value }));
}

function timed(years: Years, valuesAt: (year: number) => Values): Values[] {
  const runs: Values[] = [];
  const latest = new Map<string, Values>();
  for (const year of years) {
    for (const [id, value] of Object.entries(valuesAt(year))) {
      if (latest.get(id)?.value !== value) {
        runs.push({ for: id, value, start: year });
        latest.set(id, runs.at(-1)!);
      }
      latest.get(id)!.end = year;
    }
  }
  return runs;
}

function span(years: Years): Values {
  return { start: years[0]!, end: years.at(-1)! };
}
