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
    servers: { measure: 'Idle `up` on Kafka and Redis, % of a core', value: servers!, goal },
    embedded: { measure: 'The same, embedded', value: embedded!, goal },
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

function percentBusy(bench: Bench, pipeline: Pipeline): Promise<number> {
  return pipeline.up().during(async (up) => {
    await up.says('serving');
    await sleep(1000 * bench.seconds(15));
    const [cpu, clock] = [up.cpuSeconds(), up.seconds];
    await sleep(1000 * bench.seconds(20));
    return (100 * (up.cpuSeconds() - cpu)) / (up.seconds - clock);
  });
}
