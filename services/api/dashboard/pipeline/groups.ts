/** Partitions taken together: a processor's, or each by itself. */
import type { Lag } from '../../../../core/runtime/tasks/lag.ts';
import type { Sample } from '../server/lag.ts';
import type { Series } from '../ui/chart.tsx';
import { sum } from '../ui/format.ts';

const WORST_FIRST: Lag['state'][] = ['stalled', 'stopped', 'catching up', 'ok'];
/** Samples further apart than this have an outage between them, and no line. */
const GAP_SECONDS = 5;

export type Measure = 'events' | 'seconds' | 'rate';

export interface Group extends Pick<Lag, Measure | 'state'> {
  name: string;
  partitions: Lag[];
}

export function groupOf(name: string, partitions: Lag[]): Group {
  return {
    name,
    partitions,
    events: sum(partitions, ({ events }) => events),
    rate: sum(partitions, ({ rate }) => rate),
    seconds: Math.max(0, ...partitions.map(({ seconds }) => seconds)),
    state: WORST_FIRST.find((state) => partitions.some((lag) => lag.state === state)) ?? 'ok',
  };
}

/** One for each processor or, given a processor, for each of its partitions. */
export function groupsOf(lags: Lag[], processor: string | null): Group[] {
  if (processor !== null) {
    const own = lags.filter((lag) => lag.processor === processor);
    return own.map((lag) => groupOf(`partition ${lag.partition}`, [lag]));
  }
  return Array.from(
    Map.groupBy(lags, (lag) => lag.processor),
    ([name, own]) => groupOf(name, own),
  );
}

export interface History {
  times: number[];
  of(measure: Measure): Series[];
}

/** Of the groups that the last sample has, in their order. */
export function historyOf(samples: readonly Sample[], processor: string | null): History {
  const points = samples.flatMap(({ time, lags }, i) => {
    const point = { time, groups: groupsOf(lags, processor) };
    const afterGap = i > 0 && time - samples[i - 1]!.time > GAP_SECONDS;
    return afterGap ? [{ time: time - 1, groups: [] }, point] : [point];
  });
  return {
    times: points.map(({ time }) => time),
    of: (measure) =>
      (points.at(-1)?.groups ?? []).map(({ name }) => ({
        name,
        values: points.map(({ groups }) => groups.find((g) => g.name === name)?.[measure] ?? null),
      })),
  };
}
