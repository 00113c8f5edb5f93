/** Turns events into records' values and back. We write Avro's single-object encoding. */
import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { BadEvent, messageOf } from '../errors.ts';
import { AvroInput } from './avro-input.ts';
import { readerOf, type AvroReader } from './avro-reader.ts';
import { fingerprint } from './fingerprint.ts';
import type { RecordType } from './kind.ts';

/** Two marker bytes, then the schema's fingerprint. */
const HEADER_BYTES = 10;
const REGISTRY_HEADER_BYTES = 5;

const codecs = new WeakMap<RecordType<never>, Codec<never>>();

export class Codec<E extends object> {
  private readonly type: avro.Type;
  private readonly readAvro: AvroReader;
  private readonly earlier: Map<bigint, AvroReader>;
  private readonly header = Buffer.from([0xc3, 0x01, 0, 0, 0, 0, 0, 0, 0, 0]);
  private readonly input = new AvroInput();

  static of<E extends object>(type: RecordType<E>): Codec<E> {
    if (!codecs.has(type)) codecs.set(type, new Codec(type));
    return codecs.get(type)!;
  }

  private constructor({ schema, earlierSchemas = [] }: RecordType<E>) {
    this.type = typeIn(schema);
    this.readAvro = readerOf(this.type);
    this.header.writeBigUInt64LE(fingerprintOf(this.type), 2);
    this.earlier = new Map(
      earlierSchemas.map(typeIn).map((type) => [fingerprintOf(type), readerOf(type)]),
    );
  }

  /** Writes the event at `start`, and returns where it ends; or a negative number if it won't fit. */
  encode(event: E, bytes: Buffer, start: number): number {
    for (let i = 0; i < HEADER_BYTES; i++) bytes[start + i] = this.header[i]!;
    return this.type.encode(event, bytes, start + HEADER_BYTES);
  }

  /** The fields of an Avro or JSON value, not yet checked. Throws `BadEvent`. */
  decode(bytes: Buffer, start: number, end: number): Record<string, unknown> {
    const input = this.open(bytes, start, end);
    if (input) return readWhole(this.readAvro, input);
    const value = bytes.subarray(start, end);
    if (value[0] !== 0xc3 || value[1] !== 0x01 || value.length < HEADER_BYTES)
      return decodeOther(value);
    const read = this.earlier.get(value.readBigUInt64LE(2));
    if (read) return readWhole(read, this.input.over(value, HEADER_BYTES, value.length));
    const name = value.toString('hex', 2, HEADER_BYTES);
    throw new BadEvent(`the Avro schema with fingerprint ${name} is not this topic's`);
  }

  /** If a value is Avro in our own schema, an input at its first field, good until the next call. */
  open(bytes: Buffer, start: number, end: number): AvroInput | undefined {
    const { header, input } = this;
    if (end - start < HEADER_BYTES) return undefined;
    for (let i = 0; i < HEADER_BYTES; i++) if (bytes[start + i] !== header[i]) return undefined;
    return input.over(bytes, start + HEADER_BYTES, end);
  }
}

/** The Avro type in a schema's file. A nullable field holds its value bare, not wrapped. */
export function typeIn(file: URL): avro.Type {
  const schema = JSON.parse(readFileSync(file, 'utf8')) as avro.Schema;
  return avro.Type.forSchema(schema, { wrapUnions: 'never' });
}

function fingerprintOf(type: avro.Type): bigint {
  return fingerprint(JSON.stringify(type.schema()));
}

function readWhole(read: AvroReader, input: AvroInput): Record<string, unknown> {
  const fields = read(input, 0) as Record<string, unknown>;
  if (input.remaining > 0) throw new BadEvent('the Avro record is longer than its schema');
  return fields;
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

function decodeOther(value: Buffer): Record<string, unknown> {
  if (value[0] === 0 && value.length > REGISTRY_HEADER_BYTES) {
    throw new BadEvent(`schema ${value.readUInt32BE(1)} of a schema registry is not known`);
  }
  let json: unknown;
  try {
    json = JSON.parse(utf8.decode(value));
  } catch (error) {
    throw new BadEvent(`the record is neither single-object Avro nor JSON: ${messageOf(error)}`);
  }
  if (typeof json !== 'object' || json === null || Array.isArray(json)) {
    throw new BadEvent('the record is JSON, but not an object');
  }
  return json as Record<string, unknown>;
}
