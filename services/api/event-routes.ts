/** Publishing. 200 means that the log has the events; only 503 leaves that in doubt. */
import type { FastifyInstance } from 'fastify';
import * as z from 'zod';
import { Failure, NotFound } from '../../core/errors.ts';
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

  app.post<{ Params: { kind: string } }>('/v1/events/:kind', async ({ params, query, body }) => {
    const kind = kinds.find(({ name }) => name === params.kind);
    if (!kind) {
      const names = kinds.map(({ name }) => name).join(', ');
      throw new NotFound(`there is no kind "${params.kind}"; there are ${names}`);
    }
    const options = publishOptions.parse(query);
    const events = eventsIn(body);
    const positions = await within(LOG_PATIENCE_MS, 'the log', pipeline.send(kind, events));
    await pipeline.settle(kind, positions, options).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      throw new Refusal(504, `published, but not in the views yet: ${error.message}`);
    });
    return { published: events.length };
  });
}
