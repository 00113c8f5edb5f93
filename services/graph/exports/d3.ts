/** `{nodes, links}` as d3-force takes them, one to a line. They are the query's nodes and edges. */
import type { ExportFormat } from '../../../core/queries/export.ts';
import type { Network } from '../networks/network.ts';
import { inChunks } from './chunks.ts';

export const d3: ExportFormat<Network> = (network) => ({
  file: inChunks(document(network)),
  extension: 'json',
});

function* document(network: Network): Generator<string> {
  yield `{"truncated":${network.truncated},"nodes":[`;
  yield* elements(network.nodes());
  yield '],"links":[';
  yield* elements(network.edges());
  yield ']}';
}

function* elements(values: Iterable<object>): Generator<string> {
  let previous: string | undefined;
  for (const value of values) {
    if (previous) yield `${previous},`;
    previous = JSON.stringify(value);
  }
  if (previous) yield previous;
}
