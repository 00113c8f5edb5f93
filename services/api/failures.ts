/** How a failure reaches the caller: a status, and `{error}` with the message that a command gives. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BadEvent, Busy, Failure, NotFound, Unavailable, UsageError } from '../../core/errors.ts';
import { BadEventAt } from '../../core/events/sender.ts';

const RETRY_AFTER_SECONDS = 1;

/** A failure that only HTTP has. */
export class Refusal extends Failure {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** What the caller is told. A bug's own message is for the log alone. */
export function explain(error: unknown): string {
  return error instanceof Failure || (error instanceof Error && statusOf(error) < 500)
    ? error.message
    : 'internal error; the log of the server has the cause';
}

export function answerFailure(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  const status = statusOf(error);
  if (status === 429 || status === 503) reply.header('retry-after', RETRY_AFTER_SECONDS);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status >= 500) request.server.trouble.report(error, request.routeOptions.url);

  const limit = request.routeOptions.bodyLimit;
  const message =
    status === 413 ? `the body is larger than ${limit} bytes; send it in parts` : explain(error);
  const place = error instanceof BadEventAt && { index: error.index, reason: error.reason };
  void reply.code(status).send({ error: message, ...place });
}

/** Gives up on work that may yet finish: a server that has gone silent takes long to time out. */
export function within<T>(ms: number, what: string, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new Unavailable(`${what} has not answered in ${ms / 1000} s`));
    const timer = setTimeout(giveUp, ms);
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

function statusOf(error: Error): number {
  if (error instanceof UsageError || error instanceof BadEvent) return 400;
  if (error instanceof NotFound) return 404;
  if (error instanceof Busy) return 429;
  if (error instanceof Unavailable) return 503;
  // Fastify's own errors carry a status, as a `Refusal` does.
  const carriesStatus =
    error instanceof Refusal || ('code' in error && String(error.code).startsWith('FST_'));
  return carriesStatus && 'statusCode' in error ? Number(error.statusCode) : 500;
}
