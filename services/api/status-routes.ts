/** How the pipeline is doing: lag and rejects as their commands give them, and the probes. */
import type { FastifyInstance } from 'fastify';
import * as z from 'zod';
import type { Connection } from '../../core/connection.ts';
import { Unavailable } from '../../core/errors.ts';
import { page, pageOf } from '../../core/queries/parameters.ts';
import { measureLag } from '../../core/runtime/tasks/lag.ts';
import { within } from './failures.ts';
import { Options } from './parameters.ts';
import type { Pipeline } from './pipeline.ts';

const PROBE_MS = 2000;

export const lagOptions = new Options({
  only: z.array(z.string()).optional().describe('services or processors'),
});
export const rejectOptions = new Options(page);

export function serveStatus(app: FastifyInstance, pipeline: Pipeline): void {
  const { connection, catalog } = pipeline;
  app.get('/v1/lag', async ({ query }) =>
    measureLag(connection, catalog.chosen(lagOptions.parse(query).only)),
  );

  // A page takes reading every reject, so the last one serves until the counts move.
  let last: { key: string; total: number; rows: unknown[] } | undefined;
  app.get('/v1/rejects', async ({ query }, reply) => {
    const asked = rejectOptions.parse(query);
    const key = JSON.stringify([asked, await pipeline.countRejects()]);
    if (last?.key !== key) {
      const all = await pipeline.rejects();
      last = { key, total: all.length, rows: pageOf(all, asked) };
    }
    reply.header('x-total-count', last.total);
    return last.rows;
  });
}

export function serveProbes(app: FastifyInstance, { connection }: Pipeline): void {
  app.get('/healthz', async () => ({ status: 'ok' }));
  app.get('/readyz', async () => {
    const down = Object.entries(await reach(app, connection)).filter(([, up]) => !up);
    if (down.length === 0) return { status: 'ok' };
    // This route takes no token, so the addresses are for the log alone.
    throw new Unavailable(`cannot reach ${down.map(([name]) => `the ${name}`).join(' or ')}`);
  });
}

/** Which of the two answer just now. */
export async function reach(
  { trouble }: FastifyInstance,
  connection: Connection,
): Promise<{ log: boolean; store: boolean }> {
  const answers = (what: string, probe: Promise<unknown>) =>
    within(PROBE_MS, what, probe).then(
      () => true,
      (error: unknown) => (trouble.report(error), false),
    );
  const askLog = connection.topics().then((topics) => topics.existing([{ name: 'rejects' }]));
  const askStore = connection.store().then((store) => store.now());
  const [log, store] = await Promise.all([
    answers('the log', askLog),
    answers('the store', askStore),
  ]);
  return { log, store };
}
