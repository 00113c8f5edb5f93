import type { Command } from 'commander';
import { Connection } from '../core/connection.ts';
import { UsageError } from '../core/errors.ts';
import { loadSettings, type Overrides } from '../core/settings.ts';
import { Catalog } from '../library/catalog.ts';
import { render, type Format } from './output.ts';

export interface Session {
  connection: Connection;
  catalog: Catalog;
  format: Format;
  /** Aborts on SIGINT or SIGTERM, for the command to wind up. A second signal ends the process. */
  signal: AbortSignal;
  /** Prints a result in the format asked for. `forPeople` takes its place in a table. */
  print(this: void, result: unknown, forPeople?: unknown): void;
}

type GlobalOptions = Overrides & { json?: boolean; csv?: boolean };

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
  const print: Session['print'] = (result, forPeople = result) => {
    process.stdout.write(render(format === 'table' ? forPeople : result, format));
  };
  try {
    await work({ connection, catalog, format, signal: interruption(), print });
  } finally {
    await connection.close();
  }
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
