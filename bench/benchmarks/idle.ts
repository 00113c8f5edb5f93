/** What `up` costs while nothing is published. Two that do nothing can be watched at once. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench, Benchmark } from '../harness/bench.ts';
import { articlesFolder, ratingsFile } from '../harness/inputs.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { atMost } from '../report/reading.ts';

export const idle: Benchmark = async (bench) => {
  const pipelines = [await loaded(bench, 'servers'), await loaded(bench, 'embedded')];
  const [servers, embedded] = await Promise.all(pipelines.map((each) => percentBusy(bench, each)));
  const goal = atMost(2, 0.5);
  return {
    servers: { measure: 'Idle `up` on Kafka and Redis, % of a core', value: servers!.soon, goal },
    embedded: { measure: 'The same, embedded', value: embedded!.soon, goal },
    serversLater: { measure: 'Two minutes in, on Kafka and Redis', value: servers!.later, goal },
    embeddedLater: { measure: 'The same, embedded', value: embedded!.later, goal },
  };
};

/** With something in the views, so that there is state to look after. */
async function loaded(bench: Bench, where: 'servers' | 'embedded'): Promise<Pipeline> {
  const pipeline = new Pipeline(bench, where);
  const inputs = [await ratingsFile(bench, 10_000), await articlesFolder(bench, 200)];
  await pipeline.run('ingest', ...inputs, '--strict');
  await pipeline.run('up', '--until-idle');
  return pipeline;
}

function percentBusy(bench: Bench, pipeline: Pipeline): Promise<{ soon: number; later: number }> {
  return pipeline.up().during(async (up) => {
    async function watch(after: number, seconds: number): Promise<number> {
      await sleep(1000 * bench.seconds(after));
      const [cpu, clock] = [up.cpuSeconds(), up.seconds];
      await sleep(1000 * bench.seconds(seconds));
      return (100 * (up.cpuSeconds() - cpu)) / (up.seconds - clock);
    }
    await up.says('serving');
    return { soon: await watch(15, 20), later: await watch(85, 20) };
  });
}
