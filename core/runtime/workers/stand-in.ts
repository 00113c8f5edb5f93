/**
 * A thread costs some 45 MB and half a second to start, and few pipelines feed every processor. So
 * while a processor's topics are empty, a stand-in holds its place: it joins the group and owns the
 * shards, so that lag, `--wait` and readiness see a worker, but it never applies an event.
 */
import { setMaxListeners } from 'node:events';
import { lastValueFrom, takeUntil } from 'rxjs';
import type { Connection } from '../../connection.ts';
import { partitionsOf } from '../../events/topics.ts';
import { Fenced } from '../commit/fence.ts';
import { aborted, every } from '../operators.ts';
import type { Processor } from '../processor.ts';
import { runProcessor } from './worker.ts';

/** A stand-in that stands by is sent no records, so it has to look. */
const LOOK_MS = 10_000;

/** Resolves, with the places given up, once one of the processors has work or the signal aborts. */
export async function standIn(
  connection: Connection,
  processors: readonly Processor[],
  signal: AbortSignal,
  report: (processor: string, message: string) => void,
): Promise<void> {
  const relieved = new AbortController();
  const ended = AbortSignal.any([signal, relieved.signal]);
  setMaxListeners(0, ended);

  async function look(): Promise<void> {
    const topics = await connection.topics();
    const found = await topics.ensure([...new Set(processors.flatMap(({ inputs }) => inputs))]);
    const extents = await topics.log.extents(found.flatMap(partitionsOf));
    if (extents.some(({ end }) => end > 0)) relieved.abort();
  }

  async function open(): Promise<never> {
    relieved.abort();
    throw new Fenced('a stand-in applies no event');
  }

  // On any trouble the thread's own workers take over, to wait it out or say what is wrong.
  const giveUp = (): void => relieved.abort();
  await look().catch(giveUp);
  const looking = every(LOOK_MS, look, () => false);
  const work = [
    lastValueFrom(looking.pipe(takeUntil(aborted(ended))), { defaultValue: null }),
    ...processors.map((processor) =>
      runProcessor(
        connection,
        { ...processor, open },
        { lazy: true, signal: ended, report: (message) => report(processor.name, message) },
      ),
    ),
  ];
  await Promise.all(work.map((each) => each.catch(giveUp)));
}
