/**
 * The few calls of Confluent's schema registry API that a reader and a writer need. Only an answer
 * in the registry's own words settles anything. All else, from a proxy's 404 to a refused password,
 * is `Unavailable`, because it says nothing about the schema.
 *
 * `fetch` takes no certificates of its own, so this uses `node:https`.
 */
import { request as http, STATUS_CODES, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, messageOf, Unavailable } from '../../errors.ts';
import type { RegistryOptions } from './options.ts';

const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json';
const MAX_ANSWER_BYTES = 4 * 1024 * 1024;
/** Enough for a command to ride out a blip. A worker goes on asking for as long as it takes. */
const RETRY_PAUSES_MS = [100, 400];
/** No such subject, version or schema. */
const NOT_FOUND = [40401, 40402, 40403];
/** An incompatible schema, or an invalid one. */
const REFUSED = [409, 422];

interface Reference {
  subject: string;
  version: number;
}

export interface StoredSchema {
  schema: string;
  /** Absent for Avro. */
  schemaType?: string;
  references?: Reference[] | null;
}

type Answer = Partial<StoredSchema & { id: number; error_code: number; message: string }>;

export class RegistryClient {
  constructor(
    private readonly options: RegistryOptions,
    private readonly closed: AbortSignal,
  ) {}

  byId(id: number): Promise<StoredSchema | undefined> {
    return this.call(`/schemas/ids/${id}`) as Promise<StoredSchema | undefined>;
  }

  byReference({ subject, version }: Reference): Promise<StoredSchema | undefined> {
    const path = `/subjects/${encodeURIComponent(subject)}/versions/${Number(version)}`;
    return this.call(`${path}?deleted=true`) as Promise<StoredSchema | undefined>;
  }

  /** Looks before it registers, so that an account that may only read can still publish. */
  async idOf(subject: string, schema: string): Promise<number> {
    const path = `/subjects/${encodeURIComponent(subject)}`;
    const found = (await this.call(path, schema)) ?? (await this.call(`${path}/versions`, schema));
    if (found) return found.id!;
    throw this.outage(`would not register the subject ${subject}`);
  }

  /** Posts the schema, if one is given. Undefined if the registry says that there is no such thing. */
  private async call(path: string, schema?: string): Promise<Answer | undefined> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.ask(path, schema);
      } catch (error) {
        const pause = RETRY_PAUSES_MS[attempt];
        if (!(error instanceof Unavailable) || !pause || this.closed.aborted) throw error;
        await sleep(pause);
      }
    }
  }

  private async ask(path: string, schema?: string): Promise<Answer | undefined> {
    const { status, answer } = await this.exchange(path, schema);
    const whole = schema ? Number.isInteger(answer.id) : typeof answer.schema === 'string';
    if (status === 200 && whole) return answer;
    if (status === 404 && NOT_FOUND.includes(answer.error_code!)) return undefined;
    if (schema && REFUSED.includes(status)) {
      throw new Failure(
        `the schema registry at ${this.options.url} refuses our schema at ${path}: ` +
          `${String(answer.message).slice(0, 300)}; change the subject's compatibility level, ` +
          'or use another --topic-prefix',
      );
    }
    const answered = `answered ${status} ${STATUS_CODES[status] ?? ''}`.trim();
    if (status === 401 || status === 403) throw this.outage(`${answered}; check its credentials`);
    if (status === 429 || status >= 500) throw this.outage(answered);
    throw this.outage(`${answered}, but not as a registry would; check --schema-registry`);
  }

  private async exchange(path: string, schema?: string) {
    const { url, auth, tls, timeoutMs = 10_000 } = this.options;
    const send = url.startsWith('https:') ? https : http;
    const headers = { accept: MEDIA_TYPE, 'content-type': MEDIA_TYPE };
    const method = schema ? 'POST' : 'GET';
    const options = { ...tls, method, headers, auth, agent: false, signal: this.closed };
    const request = send(url + path, options);
    let late = false;
    const timer = setTimeout(() => ((late = true), request.destroy()), timeoutMs);
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        request.on('response', resolve).on('error', reject);
        request.end(schema && JSON.stringify({ schema }));
      });
      return { status: response.statusCode!, answer: await answerIn(response) };
    } catch (error) {
      const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
      throw this.outage(
        late ? `has not answered in ${timeoutMs / 1000} s` : `cannot be reached (${cause})`,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  private outage(what: string): Unavailable {
    return new Unavailable(`the schema registry at ${this.options.url} ${what}`);
  }
}

/** Empty for a body that is no JSON object. */
async function answerIn(response: IncomingMessage): Promise<Answer> {
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) {
    text += chunk as string;
    if (text.length > MAX_ANSWER_BYTES) return {};
  }
  try {
    return { ...(JSON.parse(text) as Answer) };
  } catch {
    return {};
  }
}
