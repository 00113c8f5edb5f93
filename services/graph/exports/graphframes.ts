/** The two tables of a GraphFrame. Its edges are directed, so each tie is written both ways. */
import { csvLine } from '../../../core/csv.ts';
import type { ExportFormat } from '../../../core/queries/export.ts';
import type { Network } from '../networks/network.ts';
import { inChunks } from './chunks.ts';

export const graphframes: ExportFormat<Network> = (network) => ({
  folder: { 'vertices.csv': inChunks(vertices(network)), 'edges.csv': inChunks(edges(network)) },
});

function* vertices(network: Network): Generator<string> {
  yield csvLine(['id', 'name', 'distance', ...columns(network, 'articles', 'citations', 'hIndex')]);
  for (const node of network.nodes()) {
    const standings = [node, ...(network.years ?? []).map((year) => node.years![year]!)];
    const figures = standings.flatMap((s) => [s.articles, s.citations, s.hIndex]);
    yield csvLine([node.id, node.name, node.distance, ...figures]);
  }
}

function* edges(network: Network): Generator<string> {
  yield csvLine(['src', 'dst', ...columns(network, 'articles', 'citations')]);
  for (const { source, target, articles, citations, years } of network.edges()) {
    const yearly = (network.years ?? [])
      .map((year) => years![year]!)
      .flatMap((then) => [Object.keys(then.articles).length, then.citations]);
    yield csvLine([source, target, articles, citations, ...yearly]);
    yield csvLine([target, source, articles, citations, ...yearly]);
  }
}

/** The names, and then the names again for each year. */
function columns({ years = [] }: Network, ...names: string[]): string[] {
  return [...names, ...years.flatMap((year) => names.map((name) => `${name}_${year}`))];
}
