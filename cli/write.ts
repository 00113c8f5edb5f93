/**
 * What every command that writes has in common. With Kafka a write is done when the broker has it.
 * With the embedded log it is done when the views show it, and this process runs the processors:
 * if `up` is running, they merely stand by.
 */
import { Command } from 'commander';
import { BadEvent, Failure, UsageError } from '../core/errors.ts';
import type { Kind } from '../core/events/kind.ts';
import { Publisher } from '../core/events/publisher.ts';
import { waitForViews } from '../core/runtime/wait.ts';
import { timeoutOption } from './options.ts';
import { withSession, type Session } from './session.ts';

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

/** `publish` is to wind up when its signal aborts. What it has published by then is kept. */
export async function write<T>(
  { connection, catalog, signal }: Session,
  options: WriteOptions,
  publish: (publisher: Publisher, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const topics = await connection.topics();
  const processors = catalog.enabled;
  const waiting = {
    timeoutMs: options.timeout * 1000,
    refined: options.refined,
    onProgress: options.onWaiting,
  };

  if (connection.settings.kafka) {
    const publisher = new Publisher(topics);
    const result = await publish(publisher, signal).finally(() => publisher.flush());
    if (options.wait && !signal.aborted) {
      await waitForViews(connection, processors, publisher.positions(), {
        ...waiting,
        signal,
      }).catch(notInViews);
    }
    return result;
  }

  const { Crew } = await import('../core/runtime/crew.ts');
  const crew = new Crew(connection, { lazy: true });
  const written = new Set<string>();
  const startReaders = (): void => {
    crew.start(processors.filter(({ inputs }) => inputs.some(({ name }) => written.has(name))));
  };
  const publisher = new Publisher(topics, ({ name }) => {
    written.add(name);
    if (options.live) startReaders();
  });
  let onlyInLog = false;
  return crew
    .during((failed) =>
      publish(publisher, AbortSignal.any([signal, failed])).finally(async () => {
        await publisher.flush();
        onlyInLog = publisher.positions().length > 0 && !failed.aborted;
        startReaders();
        // An interrupt ends only the publishing, so that the views do not fall behind this log.
        const everywhere = { ...waiting, all: true, signal: failed };
        await waitForViews(connection, processors, publisher.positions(), everywhere);
        onlyInLog = false;
      }),
    )
    .catch((error: unknown) => (onlyInLog ? notInViews(error) : Promise.reject(error)));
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
