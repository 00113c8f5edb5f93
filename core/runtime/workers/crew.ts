import { once, setMaxListeners } from 'node:events';
import type { Connection } from '../../connection.ts';
import type { Processor } from '../processor.ts';
import { standIn } from './stand-in.ts';
import { runOnThread } from './thread.ts';
import { runProcessor } from './worker.ts';

export interface CrewOptions {
  /** For a short run: reads a shard's state only when it has an event. */
  lazy?: boolean;
  /** The script that runs a `ThreadJob`. Without one, every processor runs on this thread. */
  threads?: URL;
  report?(this: void, processor: string, message: string): void;
}

/** The workers of one process. They stop together, and one's failure stops them all. */
export class Crew {
  private readonly workers = new Map<string, Promise<void>>();
  private readonly stopping = new AbortController();
  private failure?: { error: unknown };

  constructor(
    private readonly connection: Connection,
    private readonly options: CrewOptions = {},
  ) {
    setMaxListeners(0, this.stopping.signal);
  }

  /** Aborts when the workers are told to stop, or one has failed. */
  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  /** Starts a worker for each of the processors that has none yet. */
  start(processors: readonly Processor[]): this {
    const { connection } = this;
    const { lazy, threads, report = () => {} } = this.options;
    const { signal } = this.stopping;
    const unstarted = processors.filter(({ name }) => !this.workers.has(name));

    for (const processor of unstarted) {
      const { name, thread } = processor;
      if (this.workers.has(name)) continue;
      if (threads && thread) {
        const sharing = unstarted.filter((other) => other.thread === thread);
        const names = sharing.map((each) => each.name);
        const job = { settings: connection.settings, names, lazy };
        const needed = standIn(connection, sharing, signal, report);
        this.keep(
          names,
          needed.then(() => runOnThread(threads, job, signal, report)),
        );
      } else {
        const options = { lazy, signal, report: (message: string) => report(name, message) };
        this.keep([name], runProcessor(connection, processor, options));
      }
    }
    return this;
  }

  /** Stops the workers once the work is done. Its signal aborts with `signal`, or if one fails. */
  async during<T>(work: (signal: AbortSignal) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const done = work(AbortSignal.any([this.stopping.signal, ...(signal ? [signal] : [])]));
    await done.catch(() => {});
    this.stopping.abort();
    await Promise.all(this.workers.values());
    if (this.failure) throw this.failure.error;
    return done;
  }

  private keep(names: string[], worker: Promise<void>): void {
    const watched = worker.catch((error: unknown) => {
      this.failure ??= { error };
      this.stopping.abort();
    });
    for (const name of names) this.workers.set(name, watched);
  }
}

/** The work for a crew that is simply to keep running. */
export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
