/**
 * Files in, events out. Input passes through the same stages whatever its format, a chunk at a time:
 *
 *     source  ->  parts    ->  text   ->  outcomes   ->  log
 *     input/      parts.ts     text/      formats/       delivery.ts
 *
 * A sheet (xlsx/) or an Avro file (avro/) is a part that gives its outcomes without being text.
 *
 * Each stage pulls from the one before it, so memory depends on the chunk and not on the file. Rows
 * that make an event only with those of other files wait in a join (joins/) until all are read.
 */
import { assertEncoding } from '../../core/decoding.ts';
import { Failure, UsageError } from '../../core/errors.ts';
import { Delivery, type Outlet } from './delivery.ts';
import { Empty, Unrecognised, type Reader } from './formats/format.ts';
import { generationsOf } from './input/follow.ts';
import { sourcesAt, Unreadable, type Source } from './input/source.ts';
import { Joins } from './joins/join.ts';
import type { FileReport, IngestOptions, IngestReport } from './options.ts';
import { partsOf } from './parts.ts';
import type { Part, Unpacking } from './reading.ts';

export type { FileReport, IngestOptions, IngestReport, Progress } from './options.ts';

/**
 * Publishes the events in files, folders and `-`, and resolves once the log has them. A path that
 * does not exist throws before anything is read. A file that cannot be read is reported as failed,
 * and the others go on.
 */
export async function ingest(
  publisher: Outlet,
  paths: readonly string[],
  options: IngestOptions = {},
): Promise<IngestReport> {
  if (options.encoding !== undefined) assertEncoding(options.encoding);
  if (options.rate !== undefined && !(options.rate > 0)) {
    throw new UsageError('the rate must be a number of events a second, above 0');
  }
  const sources: Source[] = [];
  for (const path of paths) sources.push(...(await sourcesAt(path, options.stdin)));

  const broken = new AbortController();
  const signal = AbortSignal.any([broken.signal, ...(options.signal ? [options.signal] : [])]);
  const joins = new Joins(options.follow === true);
  const run = { ...options, signal, joins };
  const delivery = new Delivery(publisher, sources, run);
  const unpacking: Unpacking = {
    signal,
    partsOf,
    onUnpacked: (archive, contents) => delivery.countInstead(archive, contents),
  };

  async function read(source: Source): Promise<void> {
    for await (const part of partsOf(source, unpacking)) {
      await (options.follow && part.whole ? follow(part) : ingestPart(part, delivery, run));
      if (signal.aborted) return;
    }
  }

  async function follow(part: Part): Promise<void> {
    const { source } = part;
    let previous: Reader | undefined;
    for (const generation of generationsOf(source, signal)) {
      const { file, reader } = await ingestPart(
        { ...part, source: generation },
        delivery,
        run,
        previous,
      );
      if (file.status === 'failed' || (source.inFolder && !reader && !previous)) return;
      previous = reader ?? previous;
    }
  }

  try {
    if (options.follow) await Promise.all(sources.map(read));
    else {
      for (const source of sources) if (!signal.aborted) await read(source);
      for await (const rows of joins.finish(signal)) await delivery.deliverJoined(rows);
    }
  } catch (error) {
    if (error instanceof Failure || !signal.aborted) throw error;
  } finally {
    broken.abort();
    await joins.close();
  }
  return delivery.finish();
}

async function ingestPart(
  { source, open }: Part,
  delivery: Delivery,
  options: IngestOptions & { signal: AbortSignal; joins: Joins },
  previous?: Reader,
): Promise<{ file: FileReport; reader: Reader | undefined }> {
  const file = delivery.begin(source);
  const reading = open(source, {
    options,
    previous,
    joins: options.joins,
    mayEncode: delivery.takesEncoded,
    signal: options.signal,
    onBytes: (count) => delivery.countBytes(count),
    warn: (warning) => options.onWarning?.(source.name, warning),
  });
  let reader: Reader | undefined;
  try {
    reader = await reading.detect();
    if (reader) {
      file.format = reader.format;
      file.kinds = reader.kinds.map((kind) => kind.name);
      file.columns = reader.columns ?? null;
      options.onDetected?.(file);
      await delivery.deliver(reading.outcomes(reader), reader, source, file);
    } else {
      file.status = 'skipped';
      file.reason = 'it is empty';
    }
  } catch (error) {
    if (error instanceof Unrecognised || error instanceof Unreadable) {
      const skipped = error instanceof Unrecognised && (source.inFolder || error instanceof Empty);
      file.status = skipped ? 'skipped' : 'failed';
      file.reason = skipped ? error.finding : error.message;
    } else if (error instanceof Failure || !options.signal.aborted) throw error;
  } finally {
    await reading.close();
  }
  options.onFinished?.(file);
  return { file, reader };
}
