/**
 * Reads what an older or newer schema wrote into the shape of ours, by the rules of Avro's schema
 * resolution: fields match by name or alias, the writer's others are passed over, those that it
 * lacks take our defaults, and numbers may widen.
 *
 * It is stricter in one way: a changed logical type, such as a time's unit, is refused. It is more
 * lenient where JSON events are. A record's name is not compared, a whole number or a symbol may
 * stand for text, and a null is left for the field's own reader to judge.
 */
import type avro from 'avsc';
import { BadEvent } from '../../errors.ts';
import { blocksOf, readerOf, unionOf, type AvroReader } from './reader.ts';
import { logicalTypeOf } from './schema.ts';

type RecordType = avro.types.RecordType;

/** By our type, the writer's types whose values serve as they are. */
const READS: Record<string, string[]> = {
  boolean: ['boolean'],
  int: ['int'],
  long: ['int', 'long'],
  float: ['int', 'long', 'float'],
  double: ['int', 'long', 'float', 'double'],
  bytes: ['bytes'],
  string: ['string', 'enum'],
};

/** Throws `BadEvent`, naming the field, if the two do not resolve. Ours must not hold itself. */
export function resolverOf(writer: avro.Type, ours: avro.Type, path = ''): AvroReader {
  const [from, to] = [writer.typeName, ours.typeName];
  if (from === 'null' && path !== '') return () => null;
  if (from.startsWith('union')) return fromUnion(branchesOf(writer), ours, path);
  // Our unions are all of null and one other type.
  if (to.startsWith('union')) return resolverOf(writer, branchesOf(ours).find(isValue)!, path);

  const [unit, ourUnit] = [logicalTypeOf(writer), logicalTypeOf(ours)];
  if (unit && unit !== ourUnit && (ourUnit || to === 'string')) throw mismatch(writer, ours, path);
  if (READS[to]?.includes(from)) return readerOf(writer);
  if (to === 'string' && from === 'bytes') return (input) => input.string();
  if (to === 'string' && READS.long!.includes(from)) return (input) => String(input.long());
  if (to === 'bytes' && from === 'string') return (input) => input.fixed(input.size());
  if (to !== from) throw mismatch(writer, ours, path);
  if (to === 'record') return fromRecord(writer as RecordType, ours as RecordType, path);
  if (to === 'enum') return fromEnum(writer, ours);
  if (to !== 'array') throw mismatch(writer, ours, path);
  const items = (array: avro.Type) => (array as avro.types.ArrayType).itemsType;
  return blocksOf(resolverOf(items(writer), items(ours), `${path}[]`));
}

/** A branch that does not resolve spoils only the values that take it, unless all do. */
function fromUnion(branches: avro.Type[], ours: avro.Type, path: string): AvroReader {
  const refusals: BadEvent[] = [];
  const readers = branches.map((branch): AvroReader => {
    try {
      return resolverOf(branch, ours, path);
    } catch (error) {
      if (!(error instanceof BadEvent)) throw error;
      if (isValue(branch)) refusals.push(error);
      return () => {
        throw error;
      };
    }
  });
  if (refusals[0] && refusals.length === branches.filter(isValue).length) throw refusals[0];
  return unionOf(readers);
}

function fromRecord(writer: RecordType, ours: RecordType, path: string): AvroReader {
  const pathOf = (name: string) => (path === '' ? name : `${path}.${name}`);
  const written = new Set(writer.fields.map(({ name }) => name));
  const sources = new Map<string, avro.types.Field>();
  const defaults: Record<string, unknown> = {};
  for (const field of ours.fields) {
    const source = [field.name, ...field.aliases].find((name) => written.has(name));
    if (source !== undefined) sources.set(source, field);
    else if (field.defaultValue() !== undefined) defaults[field.name] = field.defaultValue();
    else throw new BadEvent(`it has no field ${pathOf(field.name)}`);
  }
  const steps = writer.fields.map(({ name, type }) => {
    const into = sources.get(name);
    const read = into ? resolverOf(type, into.type, pathOf(into.name)) : readerOf(type);
    return { into: into?.name, read };
  });
  return (input, depth) => {
    const record = { ...defaults };
    for (const { into, read } of steps) {
      const value = read(input, depth + 1);
      if (into !== undefined) record[into] = value;
    }
    return record;
  };
}

/** A symbol that we lack and have no default for is left for the field's reader to refuse. */
function fromEnum(writer: avro.Type, ours: avro.Type): AvroReader {
  const { symbols, default: other } = ours as avro.types.EnumType & { default?: string };
  const read = readerOf(writer);
  return (input, depth) => {
    const symbol = read(input, depth) as string;
    return symbols.includes(symbol) ? symbol : (other ?? symbol);
  };
}

function branchesOf(union: avro.Type): avro.Type[] {
  return (union as avro.types.UnwrappedUnionType).types;
}

function isValue(type: avro.Type): boolean {
  return type.typeName !== 'null';
}

function mismatch(writer: avro.Type, ours: avro.Type, path: string): BadEvent {
  const [found, wanted] = [writer, ours].map((type) => logicalTypeOf(type) ?? type.typeName);
  return new BadEvent(`${path === '' ? 'it' : `its ${path}`} is ${found}, not ${wanted}`);
}
