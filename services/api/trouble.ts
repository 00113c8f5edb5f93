/**
 * The server's log: JSON lines on stderr, and none while all is well. A line names the route and
 * never holds a URL, a header or a body, so no token can reach it.
 */
import { pino, type DestinationStream } from 'pino';
import { Failure, messageOf } from '../../core/errors.ts';

/** An outage fails every request alike, and deserves a line only this often. */
const REPEAT_MS = 30_000;
const MAX_REMEMBERED = 100;

declare module 'fastify' {
  interface FastifyInstance {
    trouble: Trouble;
  }
}

export class Trouble {
  private readonly log;
  private readonly reportedAt = new Map<string, number>();

  constructor(destination: DestinationStream = process.stderr) {
    const formatters = { level: (level: string) => ({ level }) };
    this.log = pino(
      { name: 'api', timestamp: pino.stdTimeFunctions.isoTime, formatters },
      destination,
    );
  }

  report(error: unknown, route?: string): void {
    const message = messageOf(error);
    const now = performance.now();
    if (now - (this.reportedAt.get(message) ?? -Infinity) < REPEAT_MS) return;
    if (this.reportedAt.size === MAX_REMEMBERED) this.reportedAt.clear();
    this.reportedAt.set(message, now);

    if (error instanceof Failure) this.log.warn({ route }, message);
    else this.log.error({ route, stack: error instanceof Error ? error.stack : null }, message);
  }
}
