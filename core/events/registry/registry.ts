/**
 * The schemas that records name by a registry's id. Decoding is synchronous, so they are learnt
 * beforehand, as part of the fetch: an outage then fails the fetch, and is retried like any other.
 *
 * A schema never changes, and is kept. That an id does not exist is asked again with each fetch that
 * names it, since the next schema to be registered may be given that id.
 */
import type avro from 'avsc';
import { BadEvent, Failure } from '../../errors.ts';
import type { Fetched } from '../../log/log.ts';
import { writerType } from '../avro/schema.ts';
import type { RegistryClient, StoredSchema } from './client.ts';
import type { RegistrySetting } from './options.ts';

/** A zero, then the schema's id. */
export const FRAME_BYTES = 5;
/** Registries count ids up from 1 or from 100,001, so a higher one is more likely noise. */
const MAX_LIKELY_ID = 2 ** 24;
const MAX_REFERENCES = 100;

/** A JSON Schema tells a reader nothing that the JSON does not. */
type WriterSchema = avro.Type | 'json';

/** The id that a value in a registry's framing names; otherwise -1. */
export function schemaIdOf(bytes: Buffer, start: number, end: number): number {
  return end - start > FRAME_BYTES && bytes[start] === 0 ? bytes.readUInt32BE(start + 1) : -1;
}

export class Registry {
  private readonly schemas = new Map<number, WriterSchema | BadEvent>();
  private readonly closing = new AbortController();
  private opened?: Promise<RegistryClient>;

  constructor(private readonly setting: RegistrySetting) {}

  /** Asks for the schemas that the records name. Rejects with `Unavailable`. */
  async learnFrom(fetches: readonly Fetched[]): Promise<void> {
    if (!this.client) return;
    const ids = new Set<number>();
    let last = -1;
    for (const batch of fetches.flatMap(({ batches }) => batches)) {
      for (const record = batch.records(); record.next();) {
        const id = schemaIdOf(record.bytes, record.valueStart, record.valueEnd);
        if (id !== last && id >= 0 && record.flaw === undefined) ids.add((last = id));
      }
    }
    for (const id of ids) await this.learn(id);
  }

  async learn(id: number): Promise<void> {
    // An id is a positive 32-bit integer, and a registry has no proper answer about any other.
    if (this.schemas.has(id) || id <= 0 || id >= 2 ** 31) return;
    const client = await this.client;
    const stored = await client?.byId(id);
    if (!stored) return;
    const schema = await parse(stored, client!).catch((error: unknown) => {
      if (!(error instanceof BadEvent)) throw error;
      return new BadEvent(`schema ${id} of the registry cannot be used: ${error.message}`);
    });
    this.schemas.set(id, schema);
  }

  /**
   * The schema of an id that has been asked for. Throws `BadEvent` if there is none to use. With
   * no registry set it throws `Failure`, since the fault is then likelier ours than the record's,
   * and every record of the topic would be rejected for it.
   */
  schemaOf(id: number): WriterSchema {
    const schema = this.schemas.get(id);
    if (schema instanceof BadEvent) throw schema;
    if (schema) return schema;
    if (typeof this.setting === 'object') throw new BadEvent(`the registry has no schema ${id}`);
    const finding = `record names schema ${id} of a schema registry`;
    if (this.setting === 'none' || id === 0 || id >= MAX_LIKELY_ID) {
      throw new BadEvent(`the ${finding}, and none is set`);
    }
    throw new Failure(
      `a ${finding}; give its URL with --schema-registry. If no producer has a registry, ` +
        '--schema-registry none makes such records rejects',
    );
  }

  /** The id to write a topic's values with, if a registry is set. */
  async register(topic: string, schema: string): Promise<number | undefined> {
    return (await this.client)?.idOf(`${topic}-value`, schema);
  }

  close(): void {
    this.closing.abort();
  }

  private get client(): Promise<RegistryClient> | undefined {
    const { setting, closing } = this;
    if (typeof setting !== 'object') return undefined;
    return (this.opened ??= import('./client.ts').then(
      ({ RegistryClient }) => new RegistryClient(setting, closing.signal),
    ));
  }
}

async function parse(stored: StoredSchema, client: RegistryClient): Promise<WriterSchema> {
  const { schemaType = 'AVRO' } = stored;
  if (schemaType === 'JSON') return 'json';
  if (schemaType !== 'AVRO') throw new BadEvent(`it is ${schemaType}, and neither Avro nor JSON`);

  const met = new Set<string>();
  /** Each schema's text after those that it refers to. */
  async function textsOf({ schema, references }: StoredSchema): Promise<string[]> {
    const texts: string[] = [];
    for (const reference of references ?? []) {
      const name = `version ${reference.version} of ${reference.subject}`;
      if (met.has(name)) continue;
      if (met.add(name).size > MAX_REFERENCES) {
        throw new BadEvent(`it refers to more than ${MAX_REFERENCES} others`);
      }
      const other = await client.byReference(reference);
      if (!other) throw new BadEvent(`it refers to ${name}, which the registry lacks`);
      texts.push(...(await textsOf(other)));
    }
    return [...texts, schema];
  }
  return writerType(...(await textsOf(stored)));
}
