/** Whether live ratings stay prompt while the same `up` loads articles and ranks their graphs. */
import { ok } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Benchmark } from '../harness/bench.ts';
import { articlesFolder } from '../harness/inputs.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { Delays, liveRatings, periodOf } from '../probes/delays.ts';
import { whole } from '../report/numbers.ts';
import { atMost } from '../report/reading.ts';

export const isolation: Benchmark = async (bench) => {
  const size = bench.size(10_000);
  const folder = await articlesFolder(bench, size);
  const pipeline = new Pipeline(bench);

  const [quiet, busy] = await pipeline.up().during(async (up) => {
    await up.says('serving');
    const probe = liveRatings(pipeline, pipeline.titleKeys);
    const periods = await probe.during(async () => {
      await probe.says('started');
      await sleep(1000 * bench.seconds(10));
      return [
        await periodOf(() => sleep(1000 * bench.seconds(10))),
        await periodOf(async () => {
          await pipeline.run('ingest', folder, '--strict');
          await pipeline.untilArticlesAreIn();
        }),
      ];
    });
    const delays = await Delays.of(probe);
    return periods.map((period) => delays.within(period));
  });
  const { top } = await pipeline.query<{ top: unknown[] }>('pagerank', 'citations');
  ok(top.length > 0, 'no citations were ranked');

  const at = (percent: number) => ({
    value: busy!.percentile(percent),
    beside: { name: 'Quiet', value: quiet!.percentile(percent) },
  });
  return {
    p99: {
      measure: `Due to visible while ${whole(size)} articles load, p99, ms`,
      ...at(99),
      goal: atMost(3, 1.5),
    },
    median: { measure: 'The same, median, ms', ...at(50) },
  };
};
