/**
 * Parses Avro schemas. avsc forgets logical types, so that to it milliseconds equal microseconds;
 * they are noted here as it goes.
 */
import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { BadEvent, messageOf } from '../../errors.ts';
import { fingerprint } from './fingerprint.ts';

const logicalTypes = new WeakMap<avro.Type, string>();

/** The Avro type in a schema's file. A nullable field holds its value bare, not wrapped. */
export function typeIn(file: URL): avro.Type {
  const schema = JSON.parse(readFileSync(file, 'utf8')) as avro.Schema;
  return avro.Type.forSchema(schema, { wrapUnions: 'never', typeHook });
}

/** Another writer's schema, which may use the names that earlier texts define. Throws `BadEvent`. */
export function writerType(...texts: string[]): avro.Type {
  // A writer's defaults play no part in reading, and Java lets through some that avsc would not.
  const withoutDefaults = (key: string, value: unknown) => (key === 'default' ? undefined : value);
  const options = { wrapUnions: true, typeHook, registry: Object.create(null) as {} };
  try {
    return texts
      .map((text) => avro.Type.forSchema(JSON.parse(text, withoutDefaults) as avro.Schema, options))
      .at(-1)!;
  } catch (error) {
    throw new BadEvent(`the Avro schema is not valid: ${messageOf(error).slice(0, 200)}`);
  }
}

export function logicalTypeOf(type: avro.Type): string | undefined {
  return logicalTypes.get(type);
}

/** Equal for two types that encode alike, whatever their defaults and logical types. */
export function fingerprintOf(type: avro.Type): bigint {
  return fingerprint(JSON.stringify(type.schema()));
}

function typeHook(schema: unknown): avro.Type | undefined {
  const { type: name, logicalType } = (schema ?? {}) as { type?: unknown; logicalType?: unknown };
  if (typeof logicalType !== 'string') return undefined;
  if (name !== 'int' && name !== 'long' && name !== 'bytes') return undefined;
  const type = avro.Type.forSchema({ type: name });
  logicalTypes.set(type, logicalType);
  return type;
}
