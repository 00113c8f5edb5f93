import { expect, test } from 'vitest';
import { links } from '../../../schemas/links.ts';
import { ingestText } from './fixtures.ts';

const pairsOf = ({ events }: { events: Record<string, unknown>[] }) =>
  events.map(({ from, to }) => `${from as string}>${to as string}`);

test.each([
  [
    'SNAP',
    '# Directed graph\r\n# Nodes: 3 Edges: 2\r\n# FromNodeId\tToNodeId\r\n1\t2\r\n2\t03\r\n',
  ],
  ['SNAP with spaces', '# Nodes: 3 Edges: 2\n1 2\n\n# more\n2  03'],
  ['titled SNAP', 'Vote report\n```\n# Nodes: 3 Edges: 2\n1 2\n2 03\n```\n'],
  ['SNAP, titled below its counts', '# Nodes: 3 Edges: 2\nVote report\n# FromNodeId\n1 2\n2 03\n'],
  ['from,to', 'from,to\n1,2\n2,03\n'],
  ["Gephi's", 'Target;Source;Weight\n2;1;1.0\n03;2;0.5\n'],
])('reads a %s edge list', async (_, text) => {
  const result = await ingestText(text);
  expect([pairsOf(result), result.problems]).toEqual([['1>2', '2>03'], []]);
});

test('two bare columns are links only if the name or the caller says so', async () => {
  expect(pairsOf(await ingestText('1 2\n2 3\n', {}, 'edges.txt'))).toEqual(['1>2', '2>3']);
  expect(pairsOf(await ingestText('1\t2\n2\t3\n', { kind: links }))).toEqual(['1>2', '2>3']);
  expect((await ingestText('1 2\n2 3\n')).events).toEqual([]);
});

test('an adjacency list gives an edge for each target, and keeps a node that has none', async () => {
  const result = await ingestText('1 2 3\n2 3\n4\n', { kind: links });
  expect(pairsOf(result)).toEqual(['1>2', '1>3', '2>3', '4>4']);
});

test('an edge list warns of nodes that a spreadsheet rewrote', async () => {
  const { warnings } = await ingestText('# FromNodeId ToNodeId\n1 2.0\n');
  expect(warnings).toEqual(['ids are kept as written, so node 2.0 is not 2']);
});

test('a third column of a SNAP list is no target, and a short row is a reject', async () => {
  const result = await ingestText('# FromNodeId ToNodeId Sign\n1 2 -1\n7\n2 3 1\n');
  expect(pairsOf(result)).toEqual(['1>2', '2>3']);
  expect(result.problems).toEqual(['3: the row has 1 field, not 3']);
  expect(result.warnings).toHaveLength(1);
});
