/**
 * A stand-in for Confluent's schema registry, which is no Maven Central artifact. It follows the
 * published API reference (docs.confluent.io, "Schema Registry API Reference") for the calls that
 * serializers make, and checks no compatibility.
 */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

interface Schema {
  schema: string;
  schemaType?: string;
  references?: { name: string; subject: string; version: number }[];
}

type Reply = [status: number, body: unknown];

export class SchemaRegistry {
  url = '';
  /** While set, it answers every request in this way. */
  fault?: Reply | 'silence' | 'hang up';
  /** Each as `METHOD PATH`. */
  readonly requests: string[] = [];
  private readonly schemas: Schema[] = [];
  /** The ids of each subject's versions. */
  private readonly subjects = new Map<string, number[]>();
  private readonly server;

  private constructor(private readonly setup: { auth?: string; tls?: object }) {
    const serve = (request: IncomingMessage, response: ServerResponse) =>
      void this.serve(request, response);
    this.server = setup.tls ? createTlsServer(setup.tls, serve) : createServer(serve);
  }

  /** `auth` is the `USER:PASSWORD` to require. */
  static async start(setup: { auth?: string; tls?: object } = {}): Promise<SchemaRegistry> {
    const registry = new SchemaRegistry(setup);
    await once(registry.server.listen(0, '127.0.0.1'), 'listening');
    const { port } = registry.server.address() as AddressInfo;
    registry.url = `${setup.tls ? 'https' : 'http'}://127.0.0.1:${port}`;
    return registry;
  }

  /** A schema has one id, under however many subjects. */
  register(subject: string, schema: Schema): number {
    const id = this.idOf(schema) || this.schemas.push(schema);
    const versions = this.subjects.get(subject) ?? [];
    if (!versions.includes(id)) this.subjects.set(subject, [...versions, id]);
    return id;
  }

  async stop(): Promise<void> {
    this.server.closeAllConnections();
    await once(this.server.close(), 'close');
  }

  private idOf({ schema }: Schema): number {
    const tidy = (json: string) => json.replace(/\s+/g, '');
    return 1 + this.schemas.findIndex((other) => tidy(other.schema) === tidy(schema));
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const route = `${request.method} ${decodeURIComponent(request.url!.split('?')[0]!)}`;
    this.requests.push(route);
    const { fault, setup } = this;
    if (fault === 'silence') return;
    if (fault === 'hang up') return void request.socket.destroy();
    const allowed = !setup.auth || request.headers.authorization === `Basic ${btoa(setup.auth)}`;
    const body = await text(request);
    const [status, answer] =
      fault ?? (allowed ? this.answer(route, body) : failure(401, 'Unauthorized'));
    response.writeHead(status, { 'content-type': 'application/vnd.schemaregistry.v1+json' });
    response.end(JSON.stringify(answer));
  }

  private answer(route: string, body: string): Reply {
    const byId = /^GET \/schemas\/ids\/(\d+)$/.exec(route);
    if (byId) {
      const schema = this.schemas[Number(byId[1]) - 1];
      return schema ? [200, schema] : failure(40403, 'Schema not found');
    }
    const [, method, subject, versions, number] =
      /^(GET|POST) \/subjects\/([^/]+)(\/versions(?:\/(\d+))?)?$/.exec(route) ?? [];
    if (subject === undefined) return failure(404, 'HTTP 404 Not Found');
    const posted = method === 'POST' ? (JSON.parse(body) as Schema) : undefined;
    if (posted && versions) return [200, { id: this.register(subject, posted) }];

    const ids = this.subjects.get(subject);
    if (!ids) return failure(40401, 'Subject not found');
    const version = posted ? 1 + ids.indexOf(this.idOf(posted)) : Number(number);
    const id = ids[version - 1];
    if (id) return [200, { subject, id, version, ...this.schemas[id - 1] }];
    return posted ? failure(40403, 'Schema not found') : failure(40402, 'Version not found');
  }
}

/** An error code starts with its HTTP status. */
export function failure(code: number, message: string): Reply {
  return [Number(String(code).slice(0, 3)), { error_code: code, message }];
}
