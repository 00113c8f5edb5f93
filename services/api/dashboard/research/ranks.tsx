import type { VNode } from 'preact';
import { useWatch } from '../server/watch.ts';
import { go, hrefOf, hrefWith, useAddress } from '../ui/address.ts';
import { Card, partOf, Show } from '../ui/card.tsx';
import { plural } from '../ui/format.ts';
import { Ranking } from '../ui/ranking.tsx';
import { queryHref } from '../query/question.ts';
import { authorHref, authorIn } from './links.ts';

const GRAPHS = ['collaboration', 'citations', 'watch-next', 'links'] as const;
type Graph = (typeof GRAPHS)[number];

export function Ranks(): VNode {
  const { chosen } = useAddress();
  const graph = GRAPHS.find((name) => name === chosen.get('graph')) ?? GRAPHS[0];
  const answer = useWatch('pagerank', { graph, limit: 12 });
  const { result } = answer;
  const picker = (
    <select
      aria-label="Graph"
      value={graph}
      onChange={({ currentTarget }) => go(hrefWith({ graph: currentTarget.value }))}
    >
      {GRAPHS.map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );

  return (
    <Card title="PageRank" class="last" aside={picker}>
      <Show answer={partOf(answer, ({ top }) => top)} empty="This graph has no nodes yet.">
        {(top) => (
          <>
            <Ranking
              numbered
              reveals="author"
              rows={top.map(({ id, name, rank }) => ({
                id,
                name,
                href: hrefFor(graph, id),
                value: rank.toFixed(5),
              }))}
            />
            <p class="note">
              {plural(result!.nodes, 'node')} and {plural(result!.edges, 'edge')}. Ranks sum to 1,
              with an error bound of{' '}
              <strong class="whole">{result!.errorBound.toExponential(1)}</strong>.
            </p>
          </>
        )}
      </Show>
    </Card>
  );
}

function hrefFor(graph: Graph, id: string): string {
  if (graph === 'watch-next') return hrefOf('talks', { talk: id });
  if (graph === 'citations') return queryHref('article', { id });
  const author = graph === 'collaboration' ? authorIn(id) : undefined;
  return author === undefined ? queryHref('rank', { graph, id }) : authorHref(author);
}
