import type { VNode } from 'preact';
import { KEPT_SECONDS, samples } from '../server/lag.ts';
import { hrefWith, useAddress } from '../ui/address.ts';
import { Card, Show } from '../ui/card.tsx';
import { useCell } from '../ui/cell.ts';
import { Chart } from '../ui/chart.tsx';
import { Choice } from '../ui/controls.tsx';
import { compact, duration, MISSING, whole } from '../ui/format.ts';
import { groupOf, groupsOf, historyOf } from './groups.ts';
import { GroupTable } from './group-table.tsx';
import { Rejects } from './rejects.tsx';

const SPANS = { 60: '1 min', 300: '5 min', [KEPT_SECONDS]: '30 min' };

const MEASURES = [
  { measure: 'rate', title: 'Throughput', unit: 'events a second', least: 10, format: compact },
  { measure: 'events', title: 'Lag in events', unit: 'waiting', least: 100, format: compact },
  { measure: 'seconds', title: 'Lag in time', unit: 'oldest wait', least: 1, format: duration },
] as const;

export function PipelinePage(): VNode {
  const { chosen } = useAddress();
  const processor = chosen.get('processor');
  const span = Object.keys(SPANS).find((option) => option === chosen.get('span')) ?? '60';

  const all = useCell(samples);
  const latest = all.at(-1);
  const to = latest?.time ?? Date.now() / 1000;
  const from = to - Number(span);
  const shown = all.filter(({ time }) => time > from - 2);
  const history = historyOf(shown, processor);
  const groups = latest && groupsOf(latest.lags, processor);
  const total =
    groups &&
    groupOf(
      'all',
      groups.flatMap(({ partitions }) => partitions),
    );

  return (
    <div class="grid">
      <div class="toolbar">
        <p class="trail">
          {processor === null ? (
            'All processors'
          ) : (
            <>
              <a href={hrefWith({ processor: '' })}>All processors</a> / {processor}
            </>
          )}
        </p>
        <Choice label="Time shown" name="span" value={span} options={SPANS} />
      </div>
      {MEASURES.map(({ measure, title, unit, least, format }) => (
        <Card key={measure} title={title} class="third">
          <p class="headline">
            <b>{total ? (measure === 'seconds' ? duration : whole)(total[measure]) : MISSING}</b>
            <span class="note">{unit}</span>
          </p>
          <Chart
            label={`${title} over time; the table below has the latest figures`}
            over="time"
            x={history.times}
            span={[from, to]}
            series={history.of(measure)}
            least={least}
            format={format}
          />
        </Card>
      ))}
      <Card title={processor === null ? 'Processors' : `Partitions of ${processor}`}>
        <Show
          answer={{ result: groups }}
          empty={
            <>
              No events have been published for {processor ?? 'any processor'}. Load some with{' '}
              <code>tailrace ingest FILE</code>.
            </>
          }
        >
          {(rows) => <GroupTable groups={rows} ofProcessors={processor === null} />}
        </Show>
      </Card>
      <Rejects />
    </div>
  );
}
