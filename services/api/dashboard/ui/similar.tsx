import type { VNode } from 'preact';
import type { ParametersOf } from '../server/answer.ts';
import { useWatch } from '../server/watch.ts';
import { Card, partOf, Show } from './card.tsx';
import { percent } from './format.ts';
import { Ranking } from './ranking.tsx';

interface SimilarProps {
  collection: ParametersOf<'similar'>['collection'];
  id: string;
  href: (id: string) => string;
}

export function Similar({ collection, id, href }: SimilarProps): VNode {
  const answer = useWatch('similar', { collection, id, limit: 6 });
  return (
    <Card title={`Similar ${collection}`} aside={<span class="note">Keywords in common</span>}>
      <Show answer={partOf(answer, ({ items }) => items)} empty="The index finds nothing close.">
        {(items) => (
          <Ranking
            rows={items.map(({ id, name, similarity }) => ({
              id,
              name,
              href: href(id),
              share: similarity,
              value: percent(similarity),
            }))}
          />
        )}
      </Show>
    </Card>
  );
}
