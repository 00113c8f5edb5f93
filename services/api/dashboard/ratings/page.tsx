import type { VNode } from 'preact';
import { useWatch } from '../server/watch.ts';
import { adjust, go, hrefWith, useAddress, useFirst } from '../ui/address.ts';
import { Card, Empty, Show } from '../ui/card.tsx';
import { Choice, Search } from '../ui/controls.tsx';
import { plural, whole } from '../ui/format.ts';
import { Ranking } from '../ui/ranking.tsx';
import { Similar } from '../ui/similar.tsx';
import { Rollup } from './rollup.tsx';
import { topOfScale } from './scale.ts';
import { Title } from './title.tsx';

const MIN_COUNTS = [0, 5, 10, 50, 100, 500, 1000];
const RANKINGS = { average: 'Best', count: 'Most rated' };

export function RatingsPage(): VNode {
  const { chosen } = useAddress();
  const by = chosen.get('by') === 'count' ? 'count' : 'average';
  const keyword = chosen.get('keyword') ?? undefined;

  // A few perfect ratings should not lead the list, and how few depends on the data.
  const busiest = useWatch('top-titles', { by: 'count', limit: 1 });
  const most = useFirst(busiest.result?.[0]?.count);
  const fitting = MIN_COUNTS.findLast((count) => count <= (most ?? 0) / 6)!;
  const minCount = MIN_COUNTS.find((count) => String(count) === chosen.get('min')) ?? fitting;

  const asked = { by, keyword, minCount, limit: 12 } as const;
  const top = useWatch('top-titles', most === undefined ? undefined : asked);
  const keywords = useWatch('keywords', { limit: 40 });
  const leader = useFirst(top.result?.[0]?.id);
  const id = chosen.get('title') ?? leader;
  const best = topOfScale(top.result?.map(({ average }) => average) ?? []);
  const href = (title: string): string => hrefWith({ title });

  if (busiest.result?.length === 0 && id === undefined) {
    return (
      <Card title="No titles yet">
        <Empty>
          Load some with <code>tailrace ingest FILE</code>, or try{' '}
          <code>tailrace rate 42 318 4.5</code>. They appear here at once.
        </Empty>
      </Card>
    );
  }
  return (
    <div class="grid">
      <Card
        title="Top titles"
        class="half"
        aside={<Choice label="Rank by" name="by" value={by} options={RANKINGS} />}
      >
        <div class="controls">
          <Search
            label="Keyword"
            placeholder="any"
            value={keyword ?? ''}
            suggestions={keywords.result?.map((row) => row.keyword)}
            onSearch={(keyword) => adjust({ keyword })}
          />
          <label>
            Min. ratings
            <select
              value={minCount}
              onChange={({ currentTarget }) => go(hrefWith({ min: currentTarget.value }))}
            >
              {MIN_COUNTS.map((count) => (
                <option key={count} value={count}>
                  {whole(count)}
                </option>
              ))}
            </select>
          </label>
          <Search
            label="Open a title"
            placeholder="its id"
            value={chosen.get('title') ?? ''}
            onSearch={(title) => adjust({ title })}
          />
        </div>
        <Show answer={most === undefined ? busiest : top} empty="No title passes these filters.">
          {(rows) => (
            <Ranking
              numbered
              current={id}
              reveals="title"
              rows={rows.map((row) => ({
                ...row,
                href: href(row.id),
                note: plural(row.count, 'rating'),
                share: by === 'count' ? row.count / rows[0]!.count : row.average / best,
                value: row.average.toFixed(2),
              }))}
            />
          )}
        </Show>
      </Card>
      {id !== undefined && <Title id={id} best={best} />}
      <Rollup keywords={keywords} />
      {id !== undefined && (
        <div class="half stack">
          <Similar collection="titles" id={id} href={href} />
        </div>
      )}
    </div>
  );
}
