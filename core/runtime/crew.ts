import type { Connection } from '../connection.ts';
import type { Processor } from './processor.ts';
import { runProcessor } from './worker.ts';

export interface CrewOptions {
  /** For a short run: reads a shard's state only when it has an event. */
  lazy?: boolean;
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
  ) {}

  /** Starts a worker for each of the processors that has none yet. */
  start(processors: readonly Processor[]): this {
    const { lazy, report } = this.options;
    for (const processor of processors) {
      if (this.workers.has(processor.name)) continue;
      const worker = runProcessor(this.connection, processor, {
        lazy,
        signal: this.stopping.signal,
        report: (message) => report?.(processor.name, message),
      }).catch((error: unknown) => {
        this.failure ??= { error };
        this.stopping.abort();
      });
      this.workers.set(processor.name, worker);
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
}
