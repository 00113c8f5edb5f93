import type { VNode } from 'preact';
import type { Answer, ResultOf } from '../server/answer.ts';
import { useWatch } from '../server/watch.ts';
import { Card, Figures, partOf, Show } from '../ui/card.tsx';
import { Chart } from '../ui/chart.tsx';
import { compact, whole } from '../ui/format.ts';
import { Network } from './network.tsx';

/** A network carries figures for each of its years, so a long career shows only its latest. */
const MAX_NETWORK_YEARS = 30;
/** The longest period that the server answers for. */
const MAX_CAREER_YEARS = 200;

export function Author({ id }: { id: string }): VNode {
  const author = useWatch('author', { id });
  const career = useCareer(id);
  const [first, last] = [career.result?.[0]?.year, career.result?.at(-1)?.year];
  const years =
    first === undefined || last === undefined
      ? undefined
      : { from: Math.max(first, last - MAX_NETWORK_YEARS + 1), to: last };

  return (
    <>
      <Card id="author" title="Author" aside={<span class="note">id {id}</span>}>
        <Show answer={author} empty="There is no such author.">
          {({ id, name, articles, coauthors, citations, hIndex, reportedCitations }) => (
            <>
              <h3>{name ?? `Author ${id}`}</h3>
              <Figures
                of={{
                  Articles: whole(articles),
                  'Co-authors': whole(coauthors),
                  Citations: whole(citations),
                  'h-index': whole(hIndex),
                  ...(reportedCitations > 0 && {
                    'Source’s citations': whole(reportedCitations),
                  }),
                }}
              />
              <Show answer={career} empty="None of their articles has a year.">
                {(rows) => <Career rows={rows} />}
              </Show>
            </>
          )}
        </Show>
      </Card>
      {author.result !== null && <Network author={id} years={years} ready={!career.stale} />}
    </>
  );
}

/** One mistyped year can make a career too long to ask for. It is then shown up to the present. */
function useCareer(author: string): Answer<ResultOf<'h-index'>> {
  const all = useWatch('h-index', { author, limit: 0 });
  const refused = all.error !== undefined;
  const to = new Date().getFullYear();
  const period = { from: to - MAX_CAREER_YEARS + 1, to };
  const recent = useWatch('h-index', refused ? { author, limit: 0, ...period } : undefined);
  if (!refused) return all;
  const active = partOf(recent, (rows) => rows.filter(({ articles }) => articles > 0));
  return { ...active, stale: all.stale ?? recent.stale };
}

function Career({ rows }: { rows: ResultOf<'h-index'> }): VNode {
  const x = rows.map(({ year }) => year);
  const span: [number, number] = [x[0]! - 0.6, x.at(-1)! + 0.6];
  const gained = rows.map(({ citations }, i) => citations - (rows[i - 1]?.citations ?? 0));
  const charts = [
    { title: 'Citations in each year', name: 'citations', shape: 'bars', values: gained },
    {
      title: 'h-index by year',
      name: 'h-index',
      shape: 'steps',
      values: rows.map((r) => r.hIndex),
    },
  ] as const;

  return (
    <div class="pair">
      {charts.map(({ title, name, shape, values }) => (
        <figure key={name}>
          <figcaption>{title}</figcaption>
          <Chart
            label={`${title}: ${x.map((year, i) => `${values[i]} in ${year}`).join(', ')}`}
            over="years"
            shape={shape}
            x={x}
            span={span}
            series={[{ name, values }]}
            least={2}
            format={compact}
          />
        </figure>
      ))}
    </div>
  );
}
