/**
 * What every command that writes has in common. With Kafka a write is done when the broker has it.
 * With the embedded log it is done when the views show it, and this process runs the processors:
 * if `up` is running, they merely stand by.
 */
import { Command } from 'commander';
import { BadEvent, Failure, UsageError } from '../core/errors.ts';
import type { Kind } from '../core/events/kind.ts';
import { Publisher } from '../core/events/publisher.ts';
import { waitForViews, type WaitOptions } from '../core/runtime/tasks/wait.ts';
import { timeoutOption } from './options.ts';
import { THREAD_SCRIPT, withSession, type Session } from './session.ts';

/** A write that lasts this long is worth threads, on which the views are made while it reads on. */
const LONG_WRITE_MS = 1000;

export interface WriteOptions {
  wait?: boolean;
  timeout: number;
  /** Keeps the embedded views fresh while publishing, for a write that goes on for long. */
  live?: boolean;
  /** Waits for ranks and the like to reach full precision. */
  refined?: boolean;
  onWaiting?(this: void, eventsLeft: number): void;
}

export function writeCommand(name: string): Command {
  return new Command(name)
    .option('--wait', 'return only once the views include the write')
    .addOption(timeoutOption());
}

type Publish<T> = (publisher: Publisher, signal: AbortSignal) => Promise<T>;

/** `publish` is to wind up when its signal aborts. What it has published by then is kept. */
export function write<T>(session: Session, options: WriteOptions, publish: Publish<T>): Promise<T> {
  return (session.connection.settings.kafka ? toKafka : toFolder)(session, options, publish);
}

async function toKafka<T>(
  { connection, catalog, signal }: Session,
  options: WriteOptions,
  publish: Publish<T>,
): Promise<T> {
  const publisher = new Publisher(await connection.topics());
  const result = await publish(publisher, signal).finally(() => publisher.flush());
  if (options.wait && !signal.aborted) {
    const waiting = { ...waitingFor(options), signal };
    await waitForViews(connection, catalog.enabled, publisher.positions(), waiting).catch(
      notInViews,
    );
  }
  return result;
}

async function toFolder<T>(
  { connection, catalog, signal }: Session,
  options: WriteOptions,
  publish: Publish<T>,
): Promise<T> {
  const { Crew } = await import('../core/runtime/workers/crew.ts');
  const crew = new Crew(connection, { lazy: true, threads: THREAD_SCRIPT });
  const written = new Set<string>();
  let long = false;
  const startReaders = (): void => {
    const readers = catalog.enabled.filter((p) => p.inputs.some(({ name }) => written.has(name)));
    crew.start(readers.map((p) => ({ ...p, thread: long ? (p.thread ?? p.name) : undefined })));
  };
  const publisher = new Publisher(await connection.topics(), ({ name }) => {
    written.add(name);
    if (options.live || long) startReaders();
  });
  const lengthening = setTimeout(() => {
    long = true;
    startReaders();
  }, LONG_WRITE_MS);

  let onlyInLog = false;
  return crew
    .during((failed) =>
      publish(publisher, AbortSignal.any([signal, failed])).finally(async () => {
        clearTimeout(lengthening);
        await publisher.flush();
        onlyInLog = publisher.positions().length > 0 && !failed.aborted;
        startReaders();
        // An interrupt ends only the publishing, so that the views do not fall behind this log.
        const waiting = { ...waitingFor(options), all: true, signal: failed };
        await waitForViews(connection, catalog.enabled, publisher.positions(), waiting);
        onlyInLog = false;
      }),
    )
    .catch((error: unknown) => (onlyInLog ? notInViews(error) : Promise.reject(error)));
}

function waitingFor({ timeout, refined, onWaiting }: WriteOptions): WaitOptions {
  return { timeoutMs: timeout * 1000, refined, onProgress: onWaiting };
}

/** Whoever reads this must not take it that the write was lost. */
function notInViews(error: unknown): never {
  if (!(error instanceof Failure)) throw error;
  throw new Failure(`published, but not in the views yet: ${error.message}`, { cause: error });
}

/** Publishes the one event that a command line describes. */
export function writeOne(
  command: Command,
  kindName: string,
  describe: (kind: Kind) => object,
): Promise<void> {
  return withSession(command, async (session) => {
    const kind = session.catalog.kind(kindName);
    try {
      const event = describe(kind);
      session.catalog.vet?.(kind, event);
      await write(session, command.opts<WriteOptions>(), async (publisher) => {
        (await publisher.topic(kind))(event);
      });
    } catch (error) {
      throw error instanceof BadEvent ? new UsageError(error.message) : error;
    }
    session.print({ published: 1 }, '');
  });
}
