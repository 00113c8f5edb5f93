/**
 * The OpenAPI 3.1 document, made from the same definitions as the routes. So that a form can show
 * the matching command, `x-position` marks a parameter that the command takes by position, and
 * `x-from-file` one that it reads from a file.
 */
import { createRequire } from 'node:module';
import * as z from 'zod';
import type { Kind } from '../../core/events/kind.ts';
import type { Export } from '../../core/queries/export.ts';
import type { Query } from '../../core/queries/query.ts';
import { publishOptions } from './event-routes.ts';
import { eventSchema } from './event-schema.ts';
import { exportParameters } from './export-routes.ts';
import { answers, ERROR, json, STREAM } from './openapi-responses.ts';
import { Parameters, type Schema } from './parameters.ts';
import type { Pipeline } from './pipeline.ts';
import { lagOptions, rejectOptions } from './status-routes.ts';
import { watchList } from './watch-routes.ts';

const { version } = createRequire(import.meta.url)('tailrace/package.json') as { version: string };

type Paths = Record<string, { get?: object; post?: object }>;

export function openApi({ queries, exports, catalog: { kinds }, connection }: Pipeline): object {
  const { token, readToken } = connection.settings.http;
  const events = kinds.map((kind) => [kind.name, eventSchema(kind)] as const);
  return {
    openapi: '3.1.0',
    info: { title: 'Tailrace', summary: 'Exact, fresh views of a stream of events', version },
    security: token || readToken ? [{ token: [] }] : [],
    paths: Object.assign(
      {},
      ...kinds.map(eventPaths),
      ...queries.map(queryPaths),
      ...exports.map(exportPaths),
      otherPaths(),
    ),
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: { Error: ERROR, ...Object.fromEntries(events) },
    },
  };
}

function eventPaths({ name }: Kind): Paths {
  const event = { $ref: `#/components/schemas/${name}` };
  const published = { type: 'object', properties: { published: { type: 'integer' } } };
  const content = {
    ...json({ oneOf: [event, { type: 'array', items: event }] }),
    'application/x-ndjson': { schema: { type: 'string', description: 'An event on each line' } },
  };
  const post = {
    ...about('events', `publish-${name}`, `publish ${name}: all of them or, if one is bad, none`),
    parameters: inUrl(publishOptions),
    requestBody: { required: true, content },
    responses: answers('The log has the events', json(published), 400, 413, 429, 503, 504),
  };
  return { [`/v1/events/${name}`]: { post } };
}

function queryPaths(query: Query): Paths {
  const { name, description, examples } = query;
  const taken = new Parameters(query.parameters, query.arguments);
  const { schemas, required, batch } = taken;
  const parameters = inUrl(taken);
  const properties = Object.fromEntries(schemas);
  const object = { type: 'object', properties, required, additionalProperties: false };
  const responses = answers('The result', json({}), 400, 404, 503);

  const get = { ...about('queries', name, description), 'x-examples': examples };
  const post = {
    ...about('queries', `post-${name}`, description),
    // An array stands for one parameter, and leaves the others to the URL.
    parameters: parameters
      .filter((parameter) => batch && parameter.name !== batch)
      .map((parameter) => ({ ...parameter, required: false })),
    requestBody: { content: json(batch ? { oneOf: [object, properties[batch]] } : object) },
  };
  const watch = {
    ...about('watches', `watch-${name}`, description),
    responses: answers('The result now, and whenever it changes', STREAM, 400, 429, 503),
  };
  return {
    [`/v1/query/${name}`]: { get: { ...get, parameters, responses }, post: { ...post, responses } },
    [`/v1/watch/${name}`]: { get: { ...watch, parameters } },
  };
}

function exportPaths(definition: Export): Paths {
  const { name, description } = definition.query;
  const get = {
    ...about('exports', `export-${name}`, description),
    parameters: inUrl(exportParameters(definition)),
    responses: answers('The file, or a zip of the files', { '*/*': {} }, 400, 404, 503),
  };
  return { [`/v1/export/${name}`]: { get } };
}

function otherPaths(): Paths {
  const rows = json({ type: 'array', items: { type: 'object' } });
  const status = (id: string, summary: string, content: object, more: object = {}) => ({
    get: { ...about('status', id, summary), responses: answers(summary, content, 503), ...more },
  });
  const watchMany = {
    ...about('watches', 'watchMany', 'watch several queries in one stream'),
    requestBody: { required: true, content: json(z.toJSONSchema(watchList)) },
    responses: answers('Events of {index, result} or {index, error}', STREAM, 400, 429, 503),
  };
  return {
    '/v1/watch': { post: watchMany },
    '/v1/lag': status('getLag', 'how far each partition is behind', rows, {
      parameters: inUrl(lagOptions),
    }),
    '/v1/rejects': status('getRejects', 'what could not be read, and why', rows, {
      parameters: inUrl(rejectOptions),
    }),
    '/metrics': status('getMetrics', 'figures for Prometheus', { 'text/plain': {} }),
    '/openapi.json': status('getOpenApi', 'this document', json({})),
    '/healthz': status('getHealth', 'the server is running', json({}), { security: [] }),
    '/readyz': status('getReadiness', 'the log and the store answer', json({}), { security: [] }),
  };
}

function about(tag: string, operationId: string, summary: string): object {
  return { tags: [tag], operationId, summary };
}

function inUrl({ schemas, required, byPosition }: Parameters): { name: string; schema: Schema }[] {
  return [...schemas].map(([name, schema]) => ({
    name,
    in: 'query',
    description: schema.description,
    required: required.includes(name),
    schema,
    ...(byPosition.includes(name) && { 'x-position': byPosition.indexOf(name) }),
    ...(schema.fromFile === true && { 'x-from-file': true }),
  }));
}
