/** Takes the readers' outcomes to the log: dates undated events, keeps the pace, and counts. */
import { setTimeout as sleep } from 'node:timers/promises';
import { BadEvent } from '../../core/errors.ts';
import type { Kind } from '../../core/events/kind.ts';
import type { Publisher } from '../../core/events/publisher.ts';
import { rejects, type RejectedRow } from '../../schemas/rejects.ts';
import type { Outcome, Reader } from './formats/format.ts';
import { MAX_REJECT_LENGTH } from './text/limits.ts';
import type { Source } from './input/source.ts';
import type { Joined } from './joins/join.ts';
import type { Counts, FileReport, IngestOptions, IngestReport } from './options.ts';

export type Outlet = Pick<Publisher, 'topic' | 'room' | 'flush'> &
  Partial<Pick<Publisher, 'addEncoded'>>;

/** How far behind its schedule a paced run may fall and still catch up, in milliseconds. */
const MAX_BURST = 100;

export class Delivery {
  readonly #outlet: Outlet;
  readonly #options: IngestOptions;
  readonly #files: FileReport[] = [];
  readonly #fileOf = new Map<Source, FileReport>();
  #totalBytes: number | null;
  #bytes = 0;
  #nextTurn = 0;
  #sendReject: ((reject: RejectedRow) => void) | undefined;

  constructor(outlet: Outlet, sources: readonly Source[], options: IngestOptions) {
    this.#outlet = outlet;
    this.#options = options;
    const endless = options.follow || sources.some((source) => source.size === null);
    this.#totalBytes = endless ? null : sources.reduce((sum, { size }) => sum + size!, 0);
  }

  get takesEncoded(): boolean {
    const { rate, vet } = this.#options;
    return this.#outlet.addEncoded !== undefined && rate === undefined && vet === undefined;
  }

  begin(source: Source): FileReport {
    const file: FileReport = {
      path: source.name,
      status: 'read',
      reason: null,
      format: null,
      kinds: [],
      columns: null,
      published: 0,
      rejected: 0,
      skipped: 0,
    };
    this.#files.push(file);
    this.#fileOf.set(source, file);
    return file;
  }

  /** Progress through an archive is counted in the bytes of its contents. */
  countInstead(archive: Source, contents: readonly Source[]): void {
    if (this.#totalBytes === null) return;
    this.#totalBytes += contents.reduce((sum, { size }) => sum + size!, -archive.size!);
  }

  countBytes(count: number): void {
    this.#bytes += count;
  }

  async deliver(
    chunks: AsyncIterable<Outcome[]> | Iterable<Outcome[]>,
    { kinds, heading }: Pick<Reader, 'kinds' | 'heading'>,
    source: Source,
    file: FileReport,
  ): Promise<void> {
    const topics = new Map<Kind, (event: object) => void>();
    for (const kind of kinds) topics.set(kind, await this.#outlet.topic(kind));
    const { rate, vet } = this.#options;

    for await (const outcomes of chunks) {
      const time = source.modified ?? Date.now();
      for (const outcome of outcomes) {
        const { kind, event, encoded } = outcome;
        let { problem } = outcome;
        if (encoded) {
          this.#outlet.addEncoded!(kind, encoded);
          file.published += encoded.count;
        } else if (event) {
          if (!topics.has(kind)) topics.set(kind, await this.#outlet.topic(kind));
          const wait = rate === undefined ? 0 : this.#takeTurn(rate);
          if (wait >= 1) await this.#pause(wait);
          if (kind.clock) {
            (event as Record<string, unknown>)[kind.clock] ??= outcome.origin?.time ?? time;
          }
          try {
            vet?.(kind, event);
            topics.get(kind)!(event);
            file.published++;
          } catch (error) {
            if (!(error instanceof BadEvent)) throw error;
            problem = error.message;
          }
        } else if (problem === undefined) file.skipped++;

        if (problem !== undefined) {
          this.#sendReject ??= await this.#outlet.topic(rejects);
          const reject = rejectOf(outcome, problem, { source: source.name, heading, time });
          this.#sendReject(reject);
          file.rejected++;
          this.#options.onReject?.(reject);
        }
      }
      await this.#pause(0);
    }
  }

  async deliverJoined(rows: readonly Joined[]): Promise<void> {
    const bySource = new Map<Source, Outcome[]>();
    for (const [source, outcome] of rows) {
      if (!bySource.get(source)?.push(outcome)) bySource.set(source, [outcome]);
    }
    for (const [source, outcomes] of bySource) {
      const kinds = [...new Set(outcomes.map(({ kind }) => kind))];
      await this.deliver([outcomes], { kinds }, source, this.#fileOf.get(source)!);
    }
  }

  async finish(): Promise<IngestReport> {
    await this.#outlet.flush();
    return { ...this.#counts(), files: this.#files };
  }

  /** Milliseconds until the next event is due. */
  #takeTurn(rate: number): number {
    const now = performance.now();
    const turn = this.#nextTurn === 0 ? now : Math.max(this.#nextTurn, now - MAX_BURST);
    this.#nextTurn = turn + 1000 / rate;
    return turn - now;
  }

  async #pause(milliseconds: number): Promise<void> {
    const { signal, onProgress } = this.#options;
    await this.#outlet.room();
    onProgress?.({ ...this.#counts(), bytes: this.#bytes, totalBytes: this.#totalBytes });
    if (milliseconds > 0) await sleep(milliseconds, undefined, { signal });
  }

  #counts(): Counts {
    const total = (count: keyof Counts): number =>
      this.#files.reduce((sum, file) => sum + file[count], 0);
    return {
      published: total('published'),
      rejected: total('rejected'),
      skipped: total('skipped'),
    };
  }
}

function rejectOf(
  { line, text, kind, origin }: Outcome,
  reason: string,
  { source, time, heading = '' }: { source: string; time: number; heading: string | undefined },
): RejectedRow {
  return {
    source,
    line,
    kind: kind.name,
    reason: reason.slice(0, 1000),
    heading: heading.length > 0 && heading.length <= MAX_REJECT_LENGTH ? heading : null,
    time,
    partition: null,
    offset: null,
    ...origin,
    bytes:
      origin?.bytes?.subarray(0, MAX_REJECT_LENGTH) ??
      Buffer.from(text.slice(0, MAX_REJECT_LENGTH)),
  };
}
