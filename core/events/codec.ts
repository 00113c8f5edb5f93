/**
 * Turns events into records' values and back. We write Avro: in a registry's framing if one is set,
 * and otherwise in the single-object encoding. We read both, and JSON.
 */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type avro from 'avsc';
import { BadEvent, Failure, messageOf } from '../errors.ts';
import { AvroInput } from './avro/input.ts';
import { readerOf, type AvroReader } from './avro/reader.ts';
import { resolverOf } from './avro/resolver.ts';
import { fingerprintOf, typeIn } from './avro/schema.ts';
import type { RecordType } from './kind.ts';
import { FRAME_BYTES, Registry, schemaIdOf } from './registry/registry.ts';

/** Two marker bytes, then the schema's fingerprint. */
const HEADER_BYTES = 10;

type Fields = Record<string, unknown>;
export type Encoder<E> = (event: E, bytes: Buffer, start: number) => number;

const codecs = new WeakMap<RecordType<never>, unknown>();

export class Codec<E extends object> {
  /** Writes the event at `start`, and returns where it ends; or a negative number if it won't fit. */
  readonly encode: Encoder<E>;
  private readonly type: avro.Type;
  private readonly readOurs: AvroReader;
  private readonly byFingerprint: Map<bigint, AvroReader>;
  private readonly byId = new Map<number, AvroReader | BadEvent>();
  private readonly header = Buffer.from([0xc3, 0x01, 0, 0, 0, 0, 0, 0, 0, 0]);
  private readonly input = new AvroInput();

  /** One that knows no registry. */
  static of<E extends object>(type: RecordType<E>): Codec<E> {
    if (!codecs.has(type)) codecs.set(type, new Codec(type, new Registry('none')));
    return codecs.get(type) as Codec<E>;
  }

  constructor(
    private readonly recordType: RecordType<E>,
    private readonly registry: Registry,
  ) {
    const { schema, earlierSchemas = [] } = recordType;
    this.type = typeIn(schema);
    this.readOurs = readerOf(this.type);
    this.header.writeBigUInt64LE(fingerprintOf(this.type), 2);
    this.encode = this.encoderWith(this.header);
    this.byFingerprint = new Map(earlierSchemas.map((file) => this.earlier(file)));
  }

  /** What goes before an event's fields. If a registry is set, our schema is registered there. */
  async headerFor(topic: string): Promise<Buffer> {
    const id = await this.registry.register(topic, readFileSync(this.recordType.schema, 'utf8'));
    if (id === undefined) return this.header;
    const frame = Buffer.alloc(FRAME_BYTES);
    frame.writeUInt32BE(id, 1);
    return frame;
  }

  /** The fields of an Avro or JSON value, not yet checked. Throws `BadEvent`, or as `schemaOf`. */
  decode(bytes: Buffer, start: number, end: number): Fields {
    const { input } = this;
    if (this.open(bytes, start, end)) return readWhole(this.readOurs, input);
    const id = schemaIdOf(bytes, start, end);
    if (id >= 0) {
      const read = this.byId.get(id) ?? this.resolve(id);
      if (read instanceof BadEvent) throw read;
      return readWhole(read, input.over(bytes, start + FRAME_BYTES, end));
    }
    const value = bytes.subarray(start, end);
    if (value[0] !== 0xc3 || value[1] !== 0x01 || value.length < HEADER_BYTES) return parse(value);
    const read = this.byFingerprint.get(value.readBigUInt64LE(2));
    if (read) return readWhole(read, input.over(value, HEADER_BYTES, value.length));
    throw new BadEvent(
      `the Avro schema with fingerprint ${value.toString('hex', 2, HEADER_BYTES)} is not this ` +
        "topic's; to write another version of it, use a schema registry",
    );
  }

  /**
   * If a value is Avro in our own schema, an input at its first field, good until the next call. A
   * registry's id is known for ours once `decode` has met it.
   */
  open(bytes: Buffer, start: number, end: number): AvroInput | undefined {
    const { header, input } = this;
    if (bytes[start] === 0) {
      const isOurs = this.byId.get(schemaIdOf(bytes, start, end)) === this.readOurs;
      return isOurs ? input.over(bytes, start + FRAME_BYTES, end) : undefined;
    }
    if (end - start < HEADER_BYTES) return undefined;
    for (let i = 0; i < HEADER_BYTES; i++) if (bytes[start + i] !== header[i]) return undefined;
    return input.over(bytes, start + HEADER_BYTES, end);
  }

  /** As `encode`, with another header. */
  encoderWith(header: Buffer): Encoder<E> {
    const { type } = this;
    return (event, bytes, start) => {
      for (let i = 0; i < header.length; i++) bytes[start + i] = header[i]!;
      return type.encode(event, bytes, start + header.length);
    };
  }

  private resolve(id: number): AvroReader | BadEvent {
    const writer = this.registry.schemaOf(id);
    let read: AvroReader | BadEvent;
    try {
      read = writer === 'json' ? readJson : resolverOf(writer, this.type);
      if (writer !== 'json' && writer.equals(this.type)) read = this.readOurs;
    } catch (error) {
      if (!(error instanceof BadEvent)) throw error;
      const { name } = this.recordType;
      read = new BadEvent(`schema ${id} cannot be read as ${name}: ${error.message}`);
    }
    this.byId.set(id, read);
    return read;
  }

  private earlier(file: URL): [bigint, AvroReader] {
    const writer = typeIn(file);
    try {
      return [fingerprintOf(writer), resolverOf(writer, this.type)];
    } catch (error) {
      const { name } = this.recordType;
      throw new Failure(
        `${fileURLToPath(file)} cannot be read as ${name}: ${messageOf(error)}; ` +
          'give each new field a default, and a new type or unit a new field',
      );
    }
  }
}

function readWhole(read: AvroReader, input: AvroInput): Fields {
  const fields = read(input, 0) as Fields;
  if (input.remaining > 0) throw new BadEvent('the Avro record is longer than its schema');
  return fields;
}

const readJson: AvroReader = (input) => parse(input.fixed(input.remaining));

const utf8 = new TextDecoder('utf-8', { fatal: true });

function parse(value: Buffer): Fields {
  let json: unknown;
  try {
    json = JSON.parse(utf8.decode(value));
  } catch (error) {
    throw new BadEvent(`the record is neither single-object Avro nor JSON: ${messageOf(error)}`);
  }
  if (typeof json !== 'object' || json === null || Array.isArray(json)) {
    throw new BadEvent('the record is JSON, but not an object');
  }
  return json as Fields;
}
