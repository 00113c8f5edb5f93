import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { Connection } from '../core/connection.ts';
import { UsageError } from '../core/errors.ts';
import { loadSettings, type Overrides } from '../core/settings.ts';
import { Catalog } from '../library/catalog.ts';
import { render, warn, type Format } from './output.ts';

/** What a crew of this command runs on each of its threads. */
export const THREAD_SCRIPT: URL = new URL('thread.js', import.meta.url);

export interface Session {
  connection: Connection;
  catalog: Catalog;
  format: Format;
  /** Aborts on SIGINT or SIGTERM, for the command to wind up. A second signal ends the process. */
  signal: AbortSignal;
  /**
   * Prints a result in the format asked for. `forPeople` takes its place in a table, and `columns`
   * head an empty list in CSV.
   */
  print(this: void, result: unknown, forPeople?: unknown, columns?: readonly string[]): void;
}

type GlobalOptions = Overrides & { json?: boolean; csv?: boolean; watch?: boolean };

/** Gives a command what it works with, and closes whatever it opened. */
export async function withSession(
  command: Command,
  work: (session: Session) => Promise<void>,
  overrides: Overrides = {},
): Promise<void> {
  const options = command.optsWithGlobals<GlobalOptions>();
  if (options.json && options.csv) throw new UsageError('choose one of --json and --csv');
  const format = options.json ? 'json' : options.csv ? 'csv' : 'table';
  const settings = await loadSettings({ ...options, ...overrides });
  const catalog = await Catalog.load(settings);
  const connection = new Connection(settings);
  const print: Session['print'] = (result, forPeople = result, columns = []) => {
    process.stdout.write(render(format === 'table' ? forPeople : result, format, columns));
  };
  try {
    await work({ connection, catalog, format, signal: interruption(), print });
  } finally {
    await connection.close();
  }
}

/**
 * For a command that only reads. A data folder that is not there reads as an empty one, and is not
 * made. A watch does make it, to see what is written there later.
 */
export function withReadSession(
  command: Command,
  work: (session: Session) => Promise<void>,
): Promise<void> {
  return withSession(command, async (session) => {
    const { settings } = session.connection;
    const { kafka, redis, data } = settings;
    if ((kafka && redis) || existsSync(data) || command.optsWithGlobals<GlobalOptions>().watch)
      return work(session);
    if (!kafka && !redis) warn(`there is no data folder ${data}`);
    const empty = await mkdtemp(join(tmpdir(), 'tailrace-empty-'));
    const connection = new Connection({ ...settings, data: empty });
    await work({ ...session, connection })
      .finally(() => connection.close())
      .finally(() => rm(empty, { recursive: true, force: true }));
  });
}

function interruption(): AbortSignal {
  const interrupted = new AbortController();
  let firstAt = Infinity;
  const interrupt = (): void => {
    // npm passes on a Ctrl-C that the terminal has also delivered, so one may arrive twice.
    if (performance.now() - firstAt > 500) process.exit(1);
    firstAt = Math.min(firstAt, performance.now());
    interrupted.abort();
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  return interrupted.signal;
}
