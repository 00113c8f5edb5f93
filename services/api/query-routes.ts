import type { FastifyInstance } from 'fastify';
import { jsonIn } from './body.ts';
import type { Pipeline } from './pipeline.ts';
import type { Questions } from './questions.ts';

export function serveQueries(app: FastifyInstance, pipeline: Pipeline, questions: Questions): void {
  app.route<{ Params: { name: string } }>({
    method: ['GET', 'POST'],
    url: '/v1/query/:name',
    async handler({ params, query, body }, reply) {
      const result = await pipeline.ask(...questions.read(params.name, query, jsonIn(body)));
      // Fastify would send a result that is a string as plain text.
      reply.type('application/json; charset=utf-8');
      return JSON.stringify(result ?? null);
    },
  });
}
