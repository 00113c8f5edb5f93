import type { FastifyInstance } from 'fastify';

export function serveDashboard(app: FastifyInstance): void {
  app.get('/', async (_, reply) => reply.redirect('/openapi.json'));
}
