/**
 * Files that are read together. Some data sets spread one event over several files, so a reader may
 * hand its rows to a join in place of giving their outcomes. The readers of one run share the join,
 * and it gives its events once every file has been read. So the files may come in any order, and
 * from any sort of source.
 */
import type { Outcome } from '../formats/format.ts';
import { Unreadable, type Source } from '../input/source.ts';

/** An outcome, and the file that it counts towards. */
export type Joined = readonly [source: Source, outcome: Outcome];

export interface Join {
  /** In chunks. Long work that has nothing to show gives empty ones, so that it can be stopped. */
  finish(): AsyncIterable<Joined[]> | Iterable<Joined[]>;
  /** Called even if the run ends before `finish` does. */
  close?(): Promise<void>;
}

export class Joins {
  readonly #joins = new Map<new () => Join, Join>();

  /** @param endless The run follows its files, so there is no time at which all have been read. */
  constructor(readonly endless: boolean) {}

  /** The run's one join of this class. */
  of<Wanted extends Join>(Class: new () => Wanted): Wanted {
    if (this.endless) {
      throw new Unreadable('its rows are joined with other files; ingest them without --follow');
    }
    if (!this.#joins.has(Class)) this.#joins.set(Class, new Class());
    return this.#joins.get(Class) as Wanted;
  }

  async *finish(signal: AbortSignal): AsyncGenerator<Joined[]> {
    for (const join of this.#joins.values()) {
      if (signal.aborted) return;
      for await (const chunk of join.finish()) {
        yield chunk;
        if (signal.aborted) return;
      }
    }
  }

  async close(): Promise<void> {
    for (const join of this.#joins.values()) await join.close?.();
  }
}
