/**
 * The pipeline's figures. All come from the log and the store, so they are right wherever the
 * workers run, and every server of a namespace gives the same.
 */
import { measureLag, STATES, type Lag } from '../../core/runtime/tasks/lag.ts';
import type { Gauge } from '../../core/service.ts';
import type { Pipeline } from './pipeline.ts';

export async function pipelineGauges(pipeline: Pipeline): Promise<Gauge[]> {
  const { connection, catalog } = pipeline;
  const [lags, rejects, services] = await Promise.all([
    measureLag(connection, catalog.enabled),
    pipeline.countRejects(),
    connection.store().then((store) => catalog.gauges(store)),
  ]);
  return [
    ...lagGauges(lags),
    {
      name: 'rejected_rows_total',
      help: 'Rows of files that could not become events.',
      samples: [{ labels: {}, value: rejects.rows }],
    },
    {
      name: 'rejected_records_total',
      help: 'Records of the log that a processor could not read.',
      samples: Object.entries(rejects.records).map(([processor, value]) => {
        return { labels: { processor }, value };
      }),
    },
    ...services,
  ];
}

function lagGauges(lags: Lag[]): Gauge[] {
  const labelsOf = ({ processor, partition }: Lag) => ({ processor, partition });
  const each = (name: string, help: string, valueOf: (lag: Lag) => number | null): Gauge => {
    const samples = lags.flatMap((lag) => {
      const value = valueOf(lag);
      return value === null ? [] : { labels: labelsOf(lag), value };
    });
    return { name, help, samples };
  };
  return [
    each('lag_events', 'Events in the log that are not in the views yet.', (lag) => lag.events),
    each('lag_seconds', 'Age of the oldest event not in the views yet.', (lag) => lag.seconds),
    each('events_per_second', 'Events committed a second, just now.', (lag) => lag.rate),
    each('processed_events_total', 'Offsets of the log that the views include.', (lag) =>
      lag.topics.reduce((sum, { offset }) => sum + offset, 0),
    ),
    each('commit_seconds', 'Mean time of the latest commits.', (lag) => lag.commitSeconds),
    {
      name: 'partition_state',
      help: 'Is 1 for the state that a partition is in, and 0 for the others.',
      samples: lags.flatMap((lag) =>
        STATES.map((state) => ({
          labels: { ...labelsOf(lag), state },
          value: +(lag.state === state),
        })),
      ),
    },
  ];
}
