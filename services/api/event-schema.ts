/** The JSON Schema of a kind's events, from its Avro schema. */
import avro from 'avsc';
import { typeIn } from '../../core/events/avro/schema.ts';
import type { Kind } from '../../core/events/kind.ts';
import type { Schema } from './parameters.ts';

const PRIMITIVES: Record<string, Schema['type']> = {
  null: 'null',
  boolean: 'boolean',
  int: 'integer',
  long: 'integer',
  float: 'number',
  double: 'number',
  string: 'string',
};

export function eventSchema(kind: Kind): Schema {
  const record = typeIn(kind.schema);
  return { ...schemaOf(record), required: [...kind.required], additionalProperties: false };
}

function schemaOf(type: avro.Type): Schema {
  const { RecordType, ArrayType, EnumType, UnwrappedUnionType } = avro.types;
  if (type instanceof RecordType) {
    const fields = type.fields.map((field) => {
      const { doc } = field as { doc?: string };
      return [field.name, { ...schemaOf(field.type), description: doc }] as const;
    });
    return { type: 'object', description: type.doc, properties: Object.fromEntries(fields) };
  }
  if (type instanceof ArrayType) return { type: 'array', items: schemaOf(type.itemsType) };
  if (type instanceof EnumType) return { type: 'string', enum: type.symbols };
  if (type instanceof UnwrappedUnionType) return { anyOf: type.types.map(schemaOf) };
  return { type: PRIMITIVES[type.typeName] };
}
