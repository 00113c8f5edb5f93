/** Exports as downloads. One that fails midway breaks the connection, so it never passes for whole. */
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import * as z from 'zod';
import { NotFound, UsageError } from '../../core/errors.ts';
import type { Export } from '../../core/queries/export.ts';
import { Parameters } from './parameters.ts';
import type { Pipeline } from './pipeline.ts';
import { zipOf } from './zip.ts';

const MEDIA_TYPES: Record<string, string> = {
  csv: 'text/csv; charset=utf-8',
  gexf: 'application/gexf+xml',
  json: 'application/json; charset=utf-8',
  zip: 'application/zip',
};

/** The query's own, and `format`. */
export function exportParameters({ query, formats }: Export): Parameters {
  const format = z.enum(Object.keys(formats)).describe('what to write');
  return new Parameters(query.parameters.extend({ format }), query.arguments);
}

export function serveExports(app: FastifyInstance, pipeline: Pipeline): void {
  const byName = new Map(
    pipeline.exports.map((one) => [one.query.name, { ...one, taken: exportParameters(one) }]),
  );

  app.get<{ Params: { name: string } }>(
    '/v1/export/:name',
    // A HEAD would have the whole export made, and thrown away.
    { exposeHeadRoute: false },
    async ({ params: { name }, query: url }, reply) => {
      const found = byName.get(name);
      if (!found) throw new NotFound(`there is no export "${name}"; /openapi.json lists them`);
      const { format, ...parameters }: Record<string, unknown> = found.taken.read(url);
      if (typeof format !== 'string' || !Object.hasOwn(found.formats, format)) {
        throw new UsageError(`format: expected ${Object.keys(found.formats).join(' or ')}`);
      }

      const result = (await pipeline.ask(found.query, parameters as never)) as never;
      const content = found.formats[format]!(result);
      const [pieces, file, extension] =
        'file' in content
          ? [content.file, name, content.extension ?? format]
          : [zipOf(content.folder), `${name}-${format}`, 'zip'];
      const warning = found.warning?.(result);
      if (warning) reply.header('tailrace-warning', warning);
      return reply
        .type(MEDIA_TYPES[extension] ?? 'application/octet-stream')
        .header('content-disposition', `attachment; filename="${file}.${extension}"`)
        .send(Readable.from(takingTurns(pieces), { objectMode: false }));
    },
  );
}

/** Other requests are served between the pieces, however fast the caller reads. */
async function* takingTurns(
  pieces: Iterable<string> | AsyncIterable<string | Uint8Array>,
): AsyncGenerator<string | Uint8Array> {
  for await (const piece of pieces) {
    if (piece.length > 0) yield piece;
    await nextTurn();
  }
}
