/** The HTTP service, as `up` and `demo` run it. */
import { Option } from 'commander';
import { DEFAULT_PORT } from '../core/http-settings.ts';
import type { Processor } from '../core/runtime/processor.ts';
import type { Overrides } from '../core/settings.ts';
import type { Session } from './session.ts';

export interface Address {
  host?: string;
  port?: string;
}

export function hostOption(): Option {
  return new Option('--host <address>', 'where to serve HTTP (TAILRACE_HTTP_HOST; 127.0.0.1)');
}

export function portOption(): Option {
  return new Option('--port <n>', `0 for any free port (TAILRACE_HTTP_PORT; ${DEFAULT_PORT})`);
}

export function overridesFor({ host, port }: Address): Overrides {
  return { httpHost: host, httpPort: port };
}

/** Serves until the work is done. `running` are the processors that the caller has workers for. */
export async function whileServing(
  { connection, catalog }: Session,
  running: readonly Processor[],
  work: (url: string) => Promise<void>,
): Promise<void> {
  const [{ Client }, { serve }] = await Promise.all([
    import('../library/client.ts'),
    import('../services/api/index.ts'),
  ]);
  const client = await Client.open(connection, catalog, running);
  const server = await serve(client);
  try {
    await work(server.url);
  } finally {
    await server.close();
    await client.close();
  }
}
