/** The latest figures of each line in the charts, and so their legend too. */
import type { VNode } from 'preact';
import type { Lag } from '../../../../core/runtime/tasks/lag.ts';
import { hrefWith } from '../ui/address.ts';
import { Swatch } from '../ui/chart.tsx';
import { duration, MISSING, sum, whole } from '../ui/format.ts';
import type { Group } from './groups.ts';

const TONES: Record<Lag['state'], string> = {
  ok: 'good',
  'catching up': 'warn',
  stalled: 'bad',
  stopped: 'bad',
};

export function GroupTable(props: { groups: Group[]; ofProcessors: boolean }): VNode {
  const { groups, ofProcessors } = props;
  return (
    <table class="groups">
      <thead>
        <tr>
          <th>{ofProcessors ? 'Processor' : 'Partition'}</th>
          <th>State</th>
          <th class="number wide">Events/s</th>
          <th class="number">Waiting</th>
          <th class="number wide">Oldest wait</th>
          <th class="number wide">Processed</th>
          {ofProcessors && <th class="wide pips">Partitions</th>}
          <th class="wide owner">Owner</th>
        </tr>
      </thead>
      <tbody>
        {groups.map(({ name, state, rate, events, seconds, partitions }, i) => {
          const owners = [...new Set(partitions.flatMap(({ owner }) => owner ?? []))].join(', ');
          const topics = partitions.flatMap((lag) => lag.topics);
          return (
            <tr key={name}>
              <th scope="row">
                <Swatch index={i} />
                {ofProcessors ? <a href={hrefWith({ processor: name })}>{name}</a> : name}
              </th>
              <td>
                <span class={`state ${TONES[state]}`}>{state}</span>
              </td>
              <td class="number wide">{whole(rate)}</td>
              <td class="number">{whole(events)}</td>
              <td class="number wide">{duration(seconds)}</td>
              <td class="number wide">{whole(sum(topics, ({ offset }) => offset))}</td>
              {ofProcessors && (
                <td class="wide pips">
                  {partitions.map(({ partition, state }) => (
                    <span
                      key={partition}
                      class={`pip ${TONES[state]}`}
                      title={`${partition}: ${state}`}
                    />
                  ))}
                </td>
              )}
              <td class="wide owner" title={owners}>
                {owners || MISSING}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
