/** The demo: generated data through the real pipeline, read back through the real queries. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Publisher } from '../../core/events/publisher.ts';
import type { Processor } from '../../core/runtime/processor.ts';
import { measureLag } from '../../core/runtime/tasks/lag.ts';
import { waitForViews } from '../../core/runtime/tasks/wait.ts';
import { Crew } from '../../core/runtime/workers/crew.ts';
import { warn } from '../output.ts';
import { whileServing } from '../serving.ts';
import type { Session } from '../session.ts';
import { watch } from '../watch.ts';
import { filmsTopic } from './films.ts';
import { linksTopic } from './links.ts';
import { papersTopic } from './papers.ts';
import { Random } from './random.ts';
import { talksTopic } from './talks.ts';
import type { Live, StartTopic, Stop, Topic } from './topic.ts';

const TOPICS: readonly StartTopic[] = [filmsTopic, talksTopic, papersTopic, linksTopic];
const TICK_MS = 50;

export async function demo(session: Session, once: boolean): Promise<void> {
  const { connection, catalog } = session;
  const processors = catalog.enabled;
  const publisher = new Publisher(await connection.topics());

  await new Crew(connection).start(processors).during(async (signal) => {
    const topics: Topic[] = [];
    for (const start of TOPICS) topics.push(await start(publisher, new Random(1)));
    await publisher.flush();
    const waiting = { timeoutMs: 60_000, all: true, signal };
    await waitForViews(connection, processors, publisher.positions(), waiting);
    for (const { generated } of topics) warn(`generated ${generated}`);

    const tour = topics.flatMap((topic) => topic.tour);
    if (once) return session.print(await visit(session, tour));

    // With `lsh` switched off there is no cache to fill.
    if (processors.some(({ name }) => name === 'lsh')) {
      for (const topic of topics) await topic.warm?.(await connection.store());
    }

    const live = topics.flatMap((topic) => topic.live ?? []);
    async function feed(): Promise<void> {
      const start = performance.now();
      for (let fed = 0; !signal.aborted;) {
        // The clock sets the rate, since ticks come late. Time spent suspended is not made up.
        const now = (performance.now() - start) / 1000;
        for (const source of live) {
          const dueBy = (seconds: number) => Math.floor(source.perSecond * seconds);
          for (let n = dueBy(Math.max(fed, now - 1)); n < dueBy(now); n++) source.next();
        }
        fed = now;
        await Promise.all([publisher.room(), sleep(TICK_MS)]);
      }
      await publisher.flush();
    }
    await whileServing(session, processors, async (url) => {
      warn(`serving ${url}`);
      const read = async () => ({ dashboard: url, ...(await screen(session, processors, live)) });
      await Promise.all([feed(), watch({ ...session, signal }, 1000, read)]);
    });
  }, session.signal);
}

async function screen(
  session: Session,
  processors: readonly Processor[],
  live: Live[],
): Promise<object> {
  const lags = await measureLag(session.connection, processors);
  const lag = processors.map(({ name }) => {
    const own = lags.filter(({ processor }) => processor === name);
    const [worst] = own.toSorted((a, b) => b.seconds - a.seconds);
    const total = (of: 'events' | 'rate') => Math.round(own.reduce((sum, l) => sum + l[of], 0));
    const { seconds, state } = worst ?? {};
    return { processor: name, events: total('events'), seconds, rate: total('rate'), state };
  });
  const rates = live.map(({ perSecond, what }) => `${perSecond} generated ${what}`);
  const stops = live.flatMap((source) => source.screen);
  return {
    demo: `${rates.join(' and ')} a second; Ctrl-C stops it`,
    ...(await visit(session, stops)),
    'tailrace lag': lag,
  };
}

/** Each stop's result, under the command that gives it. */
async function visit({ connection, catalog }: Session, stops: Stop[]): Promise<object> {
  const [store, queries] = await Promise.all([connection.store(), catalog.queries()]);
  const sights = stops.map(async ([command, name, parameters]) => {
    const result = await queries.find((q) => q.name === name)!.ask(store, parameters as never);
    return [`tailrace query ${command}`, result] as const;
  });
  return Object.fromEntries(await Promise.all(sights));
}
