/** The HTTP service: where it listens, and how it stops. */
import { isIPv6, type AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import type { DestinationStream } from 'pino';
import { Failure, UsageError } from '../../core/errors.ts';
import type { HttpSettings } from '../../core/http-settings.ts';
import { buildApp } from './app.ts';
import { isLoopback } from './origins.ts';
import type { Pipeline } from './pipeline.ts';
import { Trouble } from './trouble.ts';

/** How long the requests under way get to finish. */
const DRAIN_MS = 5000;

export interface Server {
  url: string;
  /** Ends the watches, and answers the requests under way. */
  close(): Promise<void>;
}

export async function serve(pipeline: Pipeline, log?: DestinationStream): Promise<Server> {
  const { http } = pipeline.connection.settings;
  if (!isLoopback(http.host) && !http.token && !http.readToken) {
    throw new UsageError(
      `other machines can reach ${http.host}; set TAILRACE_TOKEN to serve there`,
    );
  }
  const app = buildApp(pipeline, new Trouble(log));
  await app.ready();
  await listen(app, http);
  const { address, port } = app.server.address() as AddressInfo;

  return {
    url: `http://${isIPv6(address) ? `[${address}]` : address}:${port}`,
    async close() {
      // A connection that falls idle after the close has begun would otherwise be kept alive.
      const sweep = setInterval(() => app.server.closeIdleConnections(), 20);
      const cut = setTimeout(() => app.server.closeAllConnections(), DRAIN_MS);
      await app.close().finally(() => [sweep, cut].forEach(clearTimeout));
    },
  };
}

async function listen(
  app: FastifyInstance,
  { host, port, orAnyPort }: HttpSettings,
): Promise<void> {
  await app.listen({ host, port }).catch((error: NodeJS.ErrnoException) => {
    const taken = error.code === 'EADDRINUSE';
    if (taken && orAnyPort) return app.listen({ host, port: 0 });
    const cause = taken ? 'the port is taken; choose another with --port' : error.message;
    throw new Failure(`cannot serve on ${host}:${port}: ${cause}`);
  });
}
