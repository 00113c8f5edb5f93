/** Live results: one to a stream, or many, since a browser opens only six connections to a host. */
import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { catchError, defer, map, merge, of, type Observable } from 'rxjs';
import * as z from 'zod';
import { Busy, Failure, UsageError } from '../../core/errors.ts';
import { jsonIn } from './body.ts';
import { EventStream } from './event-stream.ts';
import { explain } from './failures.ts';
import type { Pipeline } from './pipeline.ts';
import type { Questions } from './questions.ts';

const MAX_IN_STREAM = 100;

export const watchList = z
  .array(z.strictObject({ name: z.string(), parameters: z.unknown().optional() }))
  .min(1)
  .max(MAX_IN_STREAM);

const HEADERS = {
  'content-type': 'text/event-stream',
  'cache-control': 'no-store',
  // Or nginx holds events back until it has a buffer full.
  'x-accel-buffering': 'no',
  connection: 'close',
};

type Event = Parameters<EventStream['send']>;

/** Returns a count of the results being watched. */
export function serveWatches(
  app: FastifyInstance,
  pipeline: Pipeline,
  questions: Questions,
): () => number {
  const { maxWatchers } = pipeline.connection.settings.http;
  const streams = new Set<EventStream>();
  let watchers = 0;

  async function stream(reply: FastifyReply, watches: Observable<Event>[]): Promise<void> {
    await pipeline.connection.store();
    if (watchers + watches.length > maxWatchers) {
      throw new Busy(`at most ${maxWatchers} results can be watched; see http.maxWatchers`);
    }
    const response = reply.hijack().raw;
    if (response.destroyed) return;
    response.writeHead(200, { ...(reply.getHeaders() as OutgoingHttpHeaders), ...HEADERS });
    response.flushHeaders();

    const events = new EventStream(response);
    streams.add(events);
    watchers += watches.length;
    const subscription = merge(...watches).subscribe({
      next: (event) => events.send(...event),
      complete: () => events.end(),
    });
    response.on('close', () => {
      subscription.unsubscribe();
      streams.delete(events);
      watchers -= watches.length;
    });
  }

  function told(error: unknown): string {
    if (!(error instanceof Failure)) app.trouble.report(error, '/v1/watch');
    return explain(error);
  }

  app.get<{ Params: { name: string } }>(
    '/v1/watch/:name',
    { exposeHeadRoute: false },
    async ({ params, query: url }, reply) => {
      const [query, parameters] = questions.read(params.name, url);
      // Wrong parameters get a status, while one can still be sent.
      query.processorFor(parameters);
      const events = pipeline.watch(query, parameters).pipe(
        map((result): Event => [0, JSON.stringify(result ?? null)]),
        catchError((error) => of<Event>([0, JSON.stringify({ error: told(error) }), 'failure'])),
      );
      await stream(reply, [events]);
    },
  );

  app.post('/v1/watch', async ({ body }, reply) => {
    const { data: list } = watchList.safeParse(jsonIn(body));
    if (!list) throw new UsageError(`send an array of 1 to ${MAX_IN_STREAM} {name, parameters}`);
    const watches = list.map(({ name, parameters }, index) =>
      defer(() => pipeline.watch(...questions.read(name, {}, parameters))).pipe(
        map((result): Event => [index, JSON.stringify({ index, result: result ?? null })]),
        catchError((error) => of<Event>([index, JSON.stringify({ index, error: told(error) })])),
      ),
    );
    await stream(reply, watches);
  });

  app.addHook('preClose', async () => streams.forEach((events) => events.end()));
  return () => watchers;
}
