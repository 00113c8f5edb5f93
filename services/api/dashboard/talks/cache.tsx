import type { VNode } from 'preact';
import { usePoll } from '../server/poll.ts';
import { Card, Figures, Show } from '../ui/card.tsx';
import { MISSING, percent, whole } from '../ui/format.ts';

export function Cache(): VNode {
  const answer = usePoll('metrics', 2000, async (response) => {
    const page = await response.text();
    const [hits, misses] = [
      sampleIn(page, 'cache_hits_total'),
      sampleIn(page, 'cache_misses_total'),
    ];
    return hits === undefined || misses === undefined ? null : { hits, misses };
  });
  return (
    <Card title="Similarity cache" aside={<span class="note">Lookups of talks</span>}>
      <Show answer={answer} empty="The server has no figures for the cache just now.">
        {({ hits, misses }) => (
          <>
            <Figures
              of={{
                'Hit rate': hits + misses > 0 ? percent(hits / (hits + misses)) : MISSING,
                Hits: whole(hits),
                Misses: whole(misses),
              }}
            />
            <p class="note">
              <code>tailrace cache build talks</code> caches what is asked most.
            </p>
          </>
        )}
      </Show>
    </Card>
  );
}

function sampleIn(metrics: string, name: string): number | undefined {
  const series = `tailrace_${name}{collection="talks"} `;
  const line = metrics.split('\n').find((candidate) => candidate.startsWith(series));
  return line === undefined ? undefined : Number(line.slice(series.length));
}
