/** Publishing. 200 means that the log has the events; only 503 leaves that in doubt. */
import type { FastifyInstance } from 'fastify';
import * as z from 'zod';
import { Failure, NotFound, Unavailable } from '../../core/errors.ts';
import { eventsIn } from './body.ts';
import { Refusal, within } from './failures.ts';
import { Options } from './parameters.ts';
import type { Pipeline } from './pipeline.ts';

const LOG_PATIENCE_MS = 5000;

export const publishOptions = new Options({
  wait: z.boolean().default(false).describe('answer only once the views include the events'),
  timeout: z.coerce
    .number()
    .min(0)
    .max(600)
    .default(60)
    .describe('give up waiting after this many seconds without progress'),
});

export function serveEvents(app: FastifyInstance, pipeline: Pipeline): void {
  const { kinds } = pipeline.catalog;
  const send = promptly(pipeline);

  app.post<{ Params: { kind: string } }>(
    '/v1/events/:kind',
    async ({ params, query, body }, reply) => {
      const kind = kinds.find(({ name }) => name === params.kind);
      if (!kind) {
        const names = kinds.map(({ name }) => name).join(', ');
        throw new NotFound(`there is no kind "${params.kind}"; there are ${names}`);
      }
      const options = publishOptions.parse(query);
      const events = eventsIn(body);
      const positions = await send(kind, events);
      // Callers that give up and try again would otherwise pile their waits up on the store.
      const onProgress = (): void => {
        if (reply.raw.destroyed) throw new Refusal(499, 'the caller has left');
      };
      await pipeline.settle(kind, positions, { ...options, onProgress }).catch((error: unknown) => {
        if (error instanceof Refusal || !(error instanceof Failure)) throw error;
        throw new Refusal(504, `published, but not in the views yet: ${error.message}`);
      });
      return { published: events.length };
    },
  );
}

/** While one post is overdue, the next would only queue behind it, so it is refused at once. */
function promptly(pipeline: Pipeline): Pipeline['send'] {
  const overdue = new Set<Promise<unknown>>();
  return async (kind, events) => {
    if (overdue.size > 0) throw new Unavailable('the log is not answering; nothing was published');
    const sent = pipeline.send(kind, events);
    return within(LOG_PATIENCE_MS, 'the log', sent).catch((error: unknown) => {
      const forget = () => overdue.delete(sent);
      overdue.add(sent);
      sent.then(forget, forget);
      throw error;
    });
  };
}
