/** How long an application waits for Redis while Tailrace works through a backlog. */
import type { Bench, Benchmark } from '../harness/bench.ts';
import { articlesFolder, published, ratingsFile, titlesFile } from '../harness/inputs.ts';
import type { Pipeline } from '../harness/pipeline.ts';
import { Delays, periodOf, reader } from '../probes/delays.ts';
import { whole } from '../report/numbers.ts';
import { atMost } from '../report/reading.ts';

export const readers: Benchmark = async (bench) => {
  const [rows, size] = [bench.size(5_000_000), bench.size(20_000)];
  const rated = await published(bench, await titlesFile(bench), await ratingsFile(bench, rows));
  const written = await published(bench, await articlesFolder(bench, size));

  let seconds = 0;
  const ratings = await reading(bench, rated, async () => ({ seconds } = await rated.drain(rows)));
  await bench.redis.flushall();
  const articles = await reading(bench, written, () =>
    written.up().during(() => written.untilArticlesAreIn()),
  );

  const goal = atMost(25, 5);
  return {
    ratings: {
      measure: `A read while ${whole(rows)} ratings load, p99, ms`,
      value: ratings.percentile(99),
      goal,
    },
    ratingsWorst: { measure: 'The slowest of them, ms', value: ratings.percentile(100) },
    rate: { measure: 'Ratings drained meanwhile, a second', value: rows / seconds },
    articles: {
      measure: `A read while ${whole(size)} articles load, p99, ms`,
      value: articles.percentile(99),
      goal,
    },
    articlesWorst: { measure: 'The slowest of them, ms', value: articles.percentile(100) },
  };
};

async function reading(
  bench: Bench,
  pipeline: Pipeline,
  backfill: () => Promise<unknown>,
): Promise<Delays> {
  const probe = reader(bench, pipeline.titleKeys);
  const period = await probe.during(async () => {
    await probe.says('started');
    return periodOf(backfill);
  });
  return (await Delays.of(probe)).within(period);
}
