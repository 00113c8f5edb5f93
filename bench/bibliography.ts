/** A bibliography loaded and asked twelve questions, then asked again after a change, beside Spark. */
import { deepStrictEqual, ok } from 'node:assert';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Connection } from '../core/connection.ts';
import { Publisher } from '../core/events/publisher.ts';
import { Crew } from '../core/runtime/crew.ts';
import { waitForViews } from '../core/runtime/wait.ts';
import { loadSettings } from '../core/settings.ts';
import { articles } from '../schemas/bibliography.ts';
import { bibliographyProcessor } from '../services/aggregate/bibliography/processor.ts';
import { bibliographyQueries } from '../services/aggregate/bibliography/queries/all.ts';
import { median, redisBytes, whole, type Bench, type Benchmark } from './benchmark.ts';
import { Bibliography, nation, organisation, word, writeLines } from './generated-articles.ts';
import { tailrace } from './programs.ts';
import { pythonPeer } from './python.ts';

const CHANGES = 5;
const OTHER_READERS = ['lsh', 'collaboration', 'citations'];
const DBLP_ARTICLES = 7_000_000;

type Questions = Record<string, object>;
interface Answered {
  /** The seconds from each change to the first 20 rows of every answer. */
  again: number[];
  /** In full, after the last change. */
  answers: Record<string, unknown[]>;
}

export const bibliography: Benchmark = async (bench) => {
  const size = bench.short ? 20_000 : 200_000;
  const small = await load(bench, new Bibliography(size / 10));
  await bench.redis.cli('FLUSHALL');
  const data = new Bibliography(size);
  const { name, folder, seconds, bytes } = await load(bench, data);

  const changes = Array.from({ length: CHANGES }, (_, n) => data.article(size - 1 - n, 1));
  const questions = questionsOf(size, changes[0]!.title!);
  await writeLines(join(folder, 'changes.jsonl'), CHANGES, (n) => changes[n]!);
  await writeFile(join(folder, 'questions.json'), JSON.stringify(questions));
  const ours = await change(bench, name, changes, questions);
  const { stdout } = await pythonPeer('spark-bibliography', ['pyspark==4.3.0'], folder);
  const spark = JSON.parse(stdout) as Answered & { first: number };
  for (const question of Object.keys(questions)) {
    ok(spark.answers[question]!.length > 0, `${question} has no rows to compare`);
    deepStrictEqual(
      ours.answers[question],
      spark.answers[question],
      `the answers to ${question} differ`,
    );
  }

  const [again, sparkAgain] = [median(ours.again), median(spark.again)];
  const growth = seconds / 10 / small.seconds;
  const costs = [{ processor: 'bibliography', seconds, bytes }];
  for (const processor of OTHER_READERS)
    costs.push({ processor, ...(await drain(bench, name, processor)) });
  const dblp = DBLP_ARTICLES / size;
  return [
    {
      measure: `load ${whole(size)} articles (Spark: start, load, answer twelve), s`,
      tailrace: seconds.toFixed(1),
      peer: spark.first.toFixed(1),
      ratio: `${(seconds / spark.first).toFixed(2)}×`,
      target: '2× or less',
      met: seconds <= 2 * spark.first,
    },
    {
      measure: 'from one change to the twelve answers, ms',
      tailrace: (1000 * again).toFixed(1),
      peer: whole(1000 * sparkAgain),
      ratio: `${whole(sparkAgain / again)}×`,
      target: '100× or more',
      met: sparkAgain >= 100 * again,
    },
    {
      measure: `µs an article, and against that at ${whole(size / 10)}`,
      tailrace: whole((1e6 * seconds) / size),
      ratio: `${growth.toFixed(2)}×`,
      target: '1.5× or less',
      met: growth <= 1.5,
    },
    ...costs.map(({ processor, seconds, bytes }) => ({
      measure: `${processor}: an article; ${whole(DBLP_ARTICLES)} at that rate`,
      tailrace:
        `${whole((1e6 * seconds) / size)} µs, ${whole(bytes / size)} B; ` +
        `${whole((dblp * seconds) / 60)} min, ${((dblp * bytes) / 1e9).toFixed(1)} GB`,
    })),
  ];
};

function questionsOf(size: number, title: string): Questions {
  return {
    'venue-of': { title },
    'find-articles': { pattern: `%${word(300)} ${word(1)}%` },
    compatriots: { title },
    'top-keywords': { nationality: nation(5) },
    cities: { moreThan: 3 },
    fields: { moreThan: 100 },
    volumes: { after: 2000, moreThan: 5 },
    'venue-years': {},
    'international-articles': { after: 2000, moreThan: 6 },
    'journal-authors': { moreThan: 10 },
    'pangram-articles': {},
    affiliated: { pattern: `%${organisation(size / 400)}%` },
  };
}

/** Times the processor, from its start until it has caught up with what is already in Kafka. */
async function load(bench: Bench, data: Bibliography) {
  const name = `articles-${data.size}`;
  const folder = join(bench.folder, name);
  await data.write(folder);
  await tailrace(bench, name, 'ingest', folder, '--strict');
  return { name, folder, ...(await drain(bench, name, 'bibliography')) };
}

async function drain(bench: Bench, name: string, processor: string) {
  const before = await redisBytes(bench.redis);
  const { seconds } = await tailrace(bench, name, 'up', '--only', processor, '--until-idle');
  return { seconds, bytes: (await redisBytes(bench.redis)) - before };
}

/** Like Spark's, the session is warm: it has answered once before the first change. */
async function change(
  bench: Bench,
  name: string,
  changes: object[],
  questions: Questions,
): Promise<Answered> {
  const servers = { kafka: bench.brokers.join(), redis: bench.redis.url };
  const connection = new Connection(
    await loadSettings({ ...servers, namespace: name, topicPrefix: name }),
  );
  const processors = [bibliographyProcessor()];

  async function answer(limit: number): Promise<Answered['answers']> {
    const store = await connection.store();
    const asked = Object.entries(questions).map(async ([question, parameters]) => {
      const query = bibliographyQueries.find((candidate) => candidate.name === question)!;
      return [question, await query.ask(store, { ...parameters, limit } as never)];
    });
    return Object.fromEntries(await Promise.all(asked)) as Answered['answers'];
  }

  const again: number[] = [];
  try {
    await new Crew(connection).start(processors).during(async (signal) => {
      const publisher = new Publisher(await connection.topics());
      const put = await publisher.topic(articles);
      await answer(20);
      for (const article of changes) {
        const start = performance.now();
        put(articles.parse(article));
        await publisher.flush();
        await waitForViews(connection, processors, publisher.positions(), {
          timeoutMs: 60_000,
          signal,
        });
        await answer(20);
        again.push((performance.now() - start) / 1000);
      }
    }, new AbortController().signal);
    return { again, answers: await answer(0) };
  } finally {
    await connection.close();
  }
}
