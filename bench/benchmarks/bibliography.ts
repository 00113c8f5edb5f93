/** A bibliography loaded and asked twelve questions, then asked again after a change, beside Spark. */
import { deepStrictEqual, ok } from 'node:assert';
import { writeFile } from 'node:fs/promises';
import type { Connection } from '../../core/connection.ts';
import { Publisher } from '../../core/events/publisher.ts';
import { waitForViews } from '../../core/runtime/tasks/wait.ts';
import { Crew } from '../../core/runtime/workers/crew.ts';
import { articles } from '../../schemas/bibliography.ts';
import { bibliographyProcessor } from '../../services/aggregate/bibliography/processor.ts';
import { bibliographyQueries } from '../../services/aggregate/bibliography/queries/all.ts';
import { Bibliography, nation, organisation, word, writeLines } from '../data/articles.ts';
import type { Bench, Benchmark } from '../harness/bench.ts';
import { articlesFolder, published } from '../harness/inputs.ts';
import { Pipeline } from '../harness/pipeline.ts';
import { python } from '../peers/python.ts';
import { whole } from '../report/numbers.ts';
import { atMost, median, type Readings } from '../report/reading.ts';

const CHANGES = 5;
const OTHER_READERS = ['lsh', 'collaboration', 'citations'];

type Questions = Record<string, object>;
interface Answered {
  /** The seconds from each change to the first 20 rows of every answer. */
  again: number[];
  /** In full, after the last change. */
  answers: Record<string, unknown[]>;
}

export const bibliography: Benchmark = async (bench) => {
  const [size, tenth] = [bench.size(200_000), bench.size(20_000)];
  const few = await published(bench, await articlesFolder(bench, tenth));
  const small = await few.catchUp('bibliography');
  await bench.redis.flushall();

  // The changes go to its topics, so this pipeline is shared with no other run.
  const pipeline = new Pipeline(bench);
  const folder = await articlesFolder(bench, size);
  await pipeline.run('ingest', folder, '--strict');
  const load = await bench.redisCost(() => pipeline.catchUp('bibliography'));

  const data = new Bibliography(size);
  const changes = Array.from({ length: CHANGES }, (_, n) => data.article(size - 1 - n, 1));
  const questions = questionsOf(size, changes[0]!.title!);
  const [changesFile, questionsFile] = [bench.path('changes.jsonl'), bench.path('questions.json')];
  await writeLines(changesFile, CHANGES, (n) => changes[n]!);
  await writeFile(questionsFile, JSON.stringify(questions));
  const ours = await pipeline.connected((connection) => change(connection, changes, questions));
  const { stdout } = await python('spark-bibliography', folder, questionsFile, changesFile);
  const spark = JSON.parse(stdout) as Answered & { first: number };
  for (const question of Object.keys(questions)) {
    ok(spark.answers[question]!.length > 0, `${question} has no rows to compare`);
    deepStrictEqual(
      ours.answers[question],
      spark.answers[question],
      `the answers to ${question} differ`,
    );
  }

  return {
    load: {
      measure: `Load ${whole(size)} articles, s`,
      value: load.seconds,
      beside: { name: 'Spark', value: spark.first },
      goal: atMost(2),
    },
    change: {
      measure: 'From one change to the twelve answers, ms',
      value: 1000 * median(ours.again),
      beside: { name: 'Spark', value: 1000 * median(spark.again) },
      goal: atMost(1 / 100),
    },
    time: {
      measure: '`bibliography`: µs an article',
      value: (1e6 * load.seconds) / size,
      beside: { name: `At ${whole(tenth)}`, value: (1e6 * small.seconds) / tenth },
      goal: atMost(1.5),
    },
    bytes: { measure: '`bibliography`: Redis bytes an article', value: load.redisBytes / size },
    ...(await bench.once('other costs', () => otherCosts(bench, pipeline, size))),
  };
};

/** These have no goal and take minutes, so only the first run measures them. */
async function otherCosts(bench: Bench, pipeline: Pipeline, size: number): Promise<Readings> {
  const readings: Readings = {};
  for (const name of OTHER_READERS) {
    const { seconds, redisBytes } = await bench.redisCost(() => pipeline.catchUp(name));
    readings[`${name}Time`] = {
      measure: `\`${name}\`: µs an article`,
      value: (1e6 * seconds) / size,
    };
    readings[`${name}Bytes`] = {
      measure: `\`${name}\`: Redis bytes an article`,
      value: redisBytes / size,
    };
  }
  return readings;
}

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

/** Like Spark's, the session is warm: it has answered once before the first change. */
async function change(
  connection: Connection,
  changes: object[],
  questions: Questions,
): Promise<Answered> {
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
}
