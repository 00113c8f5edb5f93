/** Every route, grouped by what it asks of the caller: nothing, a token to read, or one to write. */
import { fastify, type FastifyInstance, type FastifyRequest } from 'fastify';
import { NotFound } from '../../core/errors.ts';
import { inUtf8 } from './charset.ts';
import { serveDashboard } from './dashboard-route.ts';
import { serveEvents } from './event-routes.ts';
import { serveExports } from './export-routes.ts';
import { answerFailure } from './failures.ts';
import { Metrics } from './metrics.ts';
import { openApi } from './openapi.ts';
import { checkOrigin } from './origins.ts';
import type { Pipeline } from './pipeline.ts';
import { serveQueries } from './query-routes.ts';
import { Questions } from './questions.ts';
import { serveProbes, serveStatus } from './status-routes.ts';
import { requireToken } from './tokens.ts';
import type { Trouble } from './trouble.ts';
import { serveWatches } from './watch-routes.ts';

/** How long a request may take to arrive. */
const REQUEST_MS = 60_000;

export function buildApp(pipeline: Pipeline, trouble: Trouble): FastifyInstance {
  const { http } = pipeline.connection.settings;
  const metrics = new Metrics();
  const questions = new Questions(pipeline.queries);
  const app = fastify({
    bodyLimit: http.maxBodyBytes,
    requestTimeout: REQUEST_MS,
    frameworkErrors: answerFailure,
    // Fastify's own 503 has no Retry-After. A request that has come this far is served instead.
    return503OnClosing: false,
  });

  app.decorate('trouble', trouble);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    '*',
    { parseAs: 'buffer' },
    async ({ headers }: FastifyRequest, body: Buffer) => inUtf8(body, headers['content-type']),
  );
  app.addHook('onRequest', checkOrigin(http));
  app.addHook('onResponse', metrics.timeRequest);
  app.setErrorHandler(answerFailure);
  app.setNotFoundHandler(() => {
    throw new NotFound('there is no such route; /openapi.json lists them');
  });

  function needing(access: 'read' | 'write', serve: (scope: FastifyInstance) => void): void {
    void app.register(async (scope) => {
      for (const check of requireToken(access, http)) scope.addHook('onRequest', check);
      serve(scope);
    });
  }

  serveProbes(app, pipeline);
  serveDashboard(app);
  needing('write', (scope) => serveEvents(scope, pipeline));
  needing('read', (scope) => {
    let document: object | undefined;
    scope.get('/openapi.json', async () => (document ??= openApi(pipeline)));
    serveQueries(scope, pipeline, questions);
    serveExports(scope, pipeline);
    serveStatus(scope, pipeline);
    metrics.serve(scope, pipeline, serveWatches(scope, pipeline, questions));
  });
  return app;
}
