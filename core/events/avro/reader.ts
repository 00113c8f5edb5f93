/**
 * Decodes Avro that anyone may have written. avsc's own decoder trusts array counts, so that five
 * bytes can exhaust the heap and abort the process; a walk that checks them first would be this
 * file anyway. Values come out as plain JSON-like data, with unions unwrapped.
 */
import type avro from 'avsc';
import { BadEvent } from '../../errors.ts';
import { MAX_NESTING } from '../../limits.ts';
import type { AvroInput } from './input.ts';
import { MAX_LIST_LENGTH } from '../fields.ts';

export type AvroReader<T = unknown> = (input: AvroInput, depth: number) => T;

const primitives: Record<string, AvroReader> = {
  null: () => null,
  boolean: (input) => input.boolean(),
  int: (input) => input.long(),
  long: (input) => input.long(),
  float: (input) => input.float(),
  double: (input) => input.double(),
  string: (input) => input.string(),
  bytes: (input) => input.fixed(input.size()),
};

/** `records` holds the record types met so far, since a schema may refer to itself. */
export function readerOf(type: avro.Type, records = new Map<avro.Type, AvroReader>()): AvroReader {
  const known = primitives[type.typeName] ?? records.get(type);
  if (known) return known;

  switch (type.typeName) {
    case 'record':
    case 'error':
      return recordReader(type as avro.types.RecordType, records);
    case 'array':
      return blocksOf(readerOf((type as avro.types.ArrayType).itemsType, records));
    case 'map': {
      const value = readerOf((type as avro.types.MapType).valuesType as avro.Type, records);
      const entries = blocksOf((input, depth) => [input.string(), value(input, depth)] as const);
      return (input, depth) => Object.fromEntries(entries(input, depth));
    }
    case 'enum': {
      const { symbols } = type as avro.types.EnumType;
      return (input) => choose(symbols, input);
    }
    case 'fixed': {
      const { size } = type as avro.types.FixedType;
      return (input) => input.fixed(size);
    }
    default: {
      const { types } = type as avro.types.UnwrappedUnionType;
      return unionOf(types.map((branch) => readerOf(branch, records)));
    }
  }
}

function recordReader(
  type: avro.types.RecordType,
  records: Map<avro.Type, AvroReader>,
): AvroReader {
  const names = type.fields.map((field) => field.name);
  const read: AvroReader = (input, depth) => {
    if (depth > MAX_NESTING) throw new BadEvent(`the Avro record nests deeper than ${MAX_NESTING}`);
    input.count(names.length);
    const record: Record<string, unknown> = {};
    for (let i = 0; i < names.length; i++) record[names[i]!] = readers[i]!(input, depth + 1);
    return record;
  };
  records.set(type, read);
  const readers = type.fields.map((field) => readerOf(field.type, records));
  return read;
}

export function unionOf(branches: readonly AvroReader[]): AvroReader {
  return (input, depth) => choose(branches, input)(input, depth);
}

function choose<T>(choices: readonly T[], input: AvroInput): T {
  const choice = choices[input.size()];
  if (choice === undefined) throw new BadEvent('the Avro record does not match its schema');
  return choice;
}

/** An array's items, or a map's entries. */
export function blocksOf<T>(readItem: AvroReader<T>): AvroReader<T[]> {
  return (input, depth) => {
    const items: T[] = [];
    for (let count = Number(input.long()); count !== 0; count = Number(input.long())) {
      // A negative count is followed by the block's length in bytes.
      if (count < 0) input.size();
      const total = items.length + Math.abs(count);
      if (total > MAX_LIST_LENGTH) {
        throw new BadEvent(`an Avro list claims ${total} items; the limit is ${MAX_LIST_LENGTH}`);
      }
      input.count(Math.abs(count));
      while (items.length < total) items.push(readItem(input, depth));
    }
    return items;
  };
}

/** A decoded value for people to read and mend. NaN becomes text, since a null has a meaning. */
export function asJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'number' && !Number.isFinite(part) ? String(part) : part,
  );
}
