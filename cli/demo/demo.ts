/** The demo: generated data through the real pipeline, read back through the real queries. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Publisher } from '../../core/events/publisher.ts';
import { Crew } from '../../core/runtime/crew.ts';
import { measureLag } from '../../core/runtime/lag.ts';
import type { Processor } from '../../core/runtime/processor.ts';
import { waitForViews } from '../../core/runtime/wait.ts';
import { ratings, titles, titleTags } from '../../schemas/ratings.ts';
import { allQueries, enabledProcessors } from '../catalog.ts';
import { plural, warn } from '../output.ts';
import type { Session } from '../session.ts';
import { watch } from '../watch.ts';
import { Films } from './films.ts';
import { Random } from './random.ts';

const FIRST_RATINGS = 20_000;
const RATINGS_PER_SECOND = 500;
const TICK_MS = 50;

type Stop = [command: string, query: string, parameters: object];

const TOP: Stop = ['top-titles --min-count 50 --limit 8', 'top-titles', { minCount: 50, limit: 8 }];
const KEYWORDS: Stop = ['keywords --limit 5', 'keywords', { limit: 5 }];
const TOUR: Stop[] = [
  TOP,
  ['title 1', 'title', { id: '1' }],
  KEYWORDS,
  ['rollup comedy romance', 'rollup', { keyword: ['comedy', 'romance'] }],
];

export async function demo(session: Session, once: boolean): Promise<void> {
  const { connection } = session;
  const processors = enabledProcessors(connection.settings);
  const publisher = new Publisher(await connection.topics());
  const films = new Films(new Random(1));

  await new Crew(connection).start(processors).during(async (signal) => {
    films.titles.forEach(await publisher.topic(titles));
    films.tags.forEach(await publisher.topic(titleTags));
    const rate = await publisher.topic(ratings);
    for (let i = 0; i < FIRST_RATINGS; i++) rate(films.rating());
    await publisher.flush();
    const waiting = { timeoutMs: 60_000, all: true, signal };
    await waitForViews(connection, processors, publisher.positions(), waiting);
    warn(`generated ${plural(films.titles.length, 'film')} and ${plural(FIRST_RATINGS, 'rating')}`);

    if (once) return session.print(await visit(session, TOUR));

    async function feed(): Promise<void> {
      while (!signal.aborted) {
        for (let i = 0; i < (RATINGS_PER_SECOND * TICK_MS) / 1000; i++) rate(films.rating());
        await Promise.all([publisher.room(), sleep(TICK_MS)]);
      }
      await publisher.flush();
    }
    await Promise.all([
      feed(),
      watch({ ...session, signal }, 1000, () => screen(session, processors)),
    ]);
  }, session.signal);
}

async function screen(session: Session, processors: Processor[]): Promise<object> {
  const lags = await measureLag(session.connection, processors);
  const lag = processors.map(({ name }) => {
    const own = lags.filter(({ processor }) => processor === name);
    const [worst] = own.toSorted((a, b) => b.seconds - a.seconds);
    const total = (of: 'events' | 'rate') => Math.round(own.reduce((sum, l) => sum + l[of], 0));
    const { seconds, state } = worst ?? {};
    return { processor: name, events: total('events'), seconds, rate: total('rate'), state };
  });
  return {
    demo: `${RATINGS_PER_SECOND} generated ratings a second; Ctrl-C stops it`,
    ...(await visit(session, [TOP, KEYWORDS])),
    'tailrace lag': lag,
  };
}

/** Each stop's result, under the command that gives it. */
async function visit({ connection }: Session, stops: Stop[]): Promise<object> {
  const [store, queries] = await Promise.all([connection.store(), allQueries()]);
  const sights = stops.map(async ([command, name, parameters]) => {
    const result = await queries.find((q) => q.name === name)!.ask(store, parameters as never);
    return [`tailrace query ${command}`, result] as const;
  });
  return Object.fromEntries(await Promise.all(sights));
}
