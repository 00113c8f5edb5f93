/** A user's own kind of event, whose rules come from its Avro schema. */
import avro from 'avsc';
import { UsageError } from '../../core/errors.ts';
import { typeIn } from '../../core/events/avro/schema.ts';
import * as field from '../../core/events/fields.ts';
import { defineKind as defineWithFields } from '../../core/events/kind.ts';
import { checkName, type Kind } from '../definitions.ts';

interface OwnKind<Row> {
  /** Also the topic's name, after the prefix. */
  name: string;
  /** The file of an Avro record. With a boolean field `deleted`, rows can be deleted. */
  schema: URL;
  /** The files of the schema's earlier forms, in which the topic still holds records. */
  earlierSchemas?: URL[];
  /** The string fields that together name a row. The first is the record's key. */
  identity: (keyof Row & string)[];
}

const LARGEST = { int: 2 ** 31 - 1, long: 2 ** 52 };

export function defineKind<Row extends object = Record<string, unknown>>(
  definition: OwnKind<Row>,
): Kind<Row> {
  const { name, schema, identity } = definition;
  checkName('kind', name);
  if (name === 'rejects') throw new UsageError('the topic "rejects" is ours; rename your kind');
  const type = typeIn(schema);
  if (!(type instanceof avro.types.RecordType))
    throw new UsageError(`${name}: the schema is no record`);
  if (identity.length === 0 || identity.some((id) => type.field(id)?.type.typeName !== 'string')) {
    throw new UsageError(`${name}: identity must name one or more string fields of the schema`);
  }
  const fields = {
    ...fieldsOf(type, 0),
    ...Object.fromEntries(identity.map((id) => [id, field.id])),
  };
  const others = type.fields.filter((other) => !identity.some((id) => id === other.name));
  const filler = zerosOf(others);
  const kind = defineWithFields({ ...definition, fields, filler } as never);
  // A delete needs only its identity, whatever the schema requires of a row.
  const filled = <Raw>(raw: Raw): Raw =>
    (raw as { deleted?: unknown } | null)?.deleted === true ? { ...filler, ...raw } : raw;
  return {
    ...kind,
    read: (raw: Record<string, unknown>) => kind.read(filled(raw)),
    parse: (raw: unknown) => kind.parse(filled(raw)),
  } as never;
}

function fieldsOf(
  record: avro.types.RecordType,
  depth: number,
): Record<string, field.Field<unknown>> {
  return Object.fromEntries(
    record.fields.map((declared) => {
      const read = readerOf(declared.type, depth + 1);
      const fallback: unknown = declared.defaultValue();
      const orDefault: field.Field<unknown> = (value, name) =>
        read(value === undefined ? fallback : value, name);
      return [declared.name, Object.assign(orDefault, { isList: read.isList })];
    }),
  );
}

/** Rows are stored as JSON, so there is no reader for bytes. */
function readerOf(type: avro.Type, depth: number): field.Field<unknown> {
  const { typeName } = type;
  if (typeName === 'string') return (value, name) => (value === '' ? '' : field.text(value, name));
  if (typeName === 'boolean') return field.flag;
  if (typeName === 'double') return field.number;
  if (typeName === 'float') return float;
  if (typeName === 'int' || typeName === 'long')
    return field.integer(-LARGEST[typeName], LARGEST[typeName]);
  if (type instanceof avro.types.EnumType) return field.oneOf(...type.symbols);
  if (type instanceof avro.types.ArrayType) {
    // No two items have the same identity, so repeats are kept.
    return field.listOf(readerOf(type.itemsType, depth), () => Symbol());
  }
  if (type instanceof avro.types.RecordType && depth < 16) {
    const fields = Object.entries(fieldsOf(type, depth));
    return (value, name) => {
      if (!(value instanceof Object)) throw field.badValue(name, value, 'is not an object');
      return Object.fromEntries(
        fields.map(([f, read]) => [f, read(Reflect.get(value, f), `${name}.${f}`)]),
      );
    };
  }
  const branches = type instanceof avro.types.UnwrappedUnionType ? type.types : [];
  const others = branches.filter((branch) => branch.typeName !== 'null');
  if (branches.length === 2 && others.length === 1)
    return field.optional(readerOf(others[0]!, depth));
  throw new UsageError(
    `a kind's schema cannot hold ${type.toString()}; it can hold strings, numbers, booleans, ` +
      'enums, arrays, records that do not hold themselves, and one of those or null',
  );
}

function float(value: unknown, name: string): number {
  const rounded = Math.fround(field.number(value, name));
  if (!Number.isFinite(rounded)) throw field.badValue(name, value, 'is too large for a float');
  return rounded;
}

function zerosOf(fields: avro.types.Field[]): object {
  return Object.fromEntries(fields.map(({ name, type }) => [name, zeroOf(type)]));
}

/** The plainest value of a type that `readerOf` has accepted. */
function zeroOf(type: avro.Type): unknown {
  if (type instanceof avro.types.RecordType) return zerosOf(type.fields);
  if (type instanceof avro.types.EnumType) return type.symbols[0];
  if (type.typeName === 'string') return '';
  return ['int', 'long', 'float', 'double'].includes(type.typeName) ? 0 : null;
}
