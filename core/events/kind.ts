import { BadEvent } from '../errors.ts';
import type { Field } from './fields.ts';

/** What the log needs to know of the records in one topic. */
export interface RecordType<E extends object = object> {
  /** Also the topic's name, after the prefix. */
  readonly name: string;
  /** The Avro schema's file. */
  readonly schema: URL;
  /** Files of earlier schemas, whose records are still read. */
  readonly earlierSchemas?: readonly URL[];
  /** The record's key, which chooses its partition. */
  keyOf(event: E): string;
}

/** A kind of event. Every event is an upsert or a delete of the row that `identity` names. */
export interface Kind<E extends object = object> extends RecordType<E> {
  readonly fields: readonly string[];
  /** Those of the fields that are lists. */
  readonly lists: readonly string[];
  /** Those of the fields that no event may leave out. */
  readonly required: readonly string[];
  /** The fields that together name a row, in the order that commands take them. */
  readonly identity: readonly string[];
  /** The field that is the record's key. */
  readonly key: string;
  /** A field that holds the event's time. An event that comes without one takes its record's. */
  readonly clock?: string;
  /** The event in its normal form. Ignores other properties; throws `BadEvent`. */
  read(raw: Record<string, unknown>): E;
  /** As `read`, for JSON that a person wrote: a misspelt field is an error, not a default. */
  parse(json: unknown): E;
  /** The event that deletes the row with this identity. */
  deletion(ids: readonly string[]): E;
  deletes(event: E): boolean;
}

/** Throws `BadEvent` for an event that its kind allows and the pipeline's settings do not. */
export type Vet = (kind: Kind, event: object) => void;

export type EventOf<K> = K extends Kind<infer E> ? E : never;

/** What a caller must give: the identity. */
type Input<E, Needed extends keyof E> = Pick<E, Needed> & { [F in keyof E]?: Loose<E[F]> };
type Loose<Value> = Value extends (infer Item extends object)[] ? Partial<Item>[] : Value;

interface KindDefinition<E, Name extends string, Id extends keyof E & string> {
  name: Name;
  schema: URL;
  earlierSchemas?: readonly URL[];
  fields: { [F in keyof E]: Field<E[F]> };
  identity: Id[];
  /** The first field of the identity, unless given. */
  key?: NoInfer<keyof E & string>;
  clock?: NoInfer<keyof E & string>;
  /** What marks an event as a delete: `deleted: true`, unless given. */
  deletedBy?: NoInfer<Partial<E>>;
  /** What a delete holds in the fields that are required, though it has no use for them. */
  filler?: NoInfer<Partial<E>>;
}

export function defineKind<E extends object, Name extends string, Id extends keyof E & string>(
  definition: KindDefinition<E, Name, Id>,
): Kind<E> & { readonly name: Name; /** Only a type. */ readonly input?: Input<E, Id> } {
  const {
    name,
    schema,
    earlierSchemas,
    identity,
    clock,
    deletedBy = { deleted: true },
  } = definition;
  const key = definition.key ?? identity[0]!;
  const fields = Object.keys(definition.fields);
  const readers = Object.values<Field<unknown>>(definition.fields);
  const marks = Object.entries(deletedBy);

  function read(raw: Record<string, unknown>): E {
    const event: Record<string, unknown> = {};
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]!;
      event[field] = readers[i]!(raw[field], field);
    }
    return event as E;
  }

  return {
    name,
    schema,
    earlierSchemas,
    fields,
    lists: fields.filter((_, i) => readers[i]!.isList),
    get required() {
      const filled = definition.filler ?? {};
      return fields.filter((field, i) => !(field in filled) && refusesAbsence(readers[i]!));
    },
    identity,
    key,
    clock,
    read,
    keyOf: (event) => event[key] as string,
    parse(json) {
      if (typeof json !== 'object' || json === null || Array.isArray(json)) {
        throw new BadEvent('an event must be a JSON object');
      }
      const stray = Object.keys(json).find((field) => !fields.includes(field));
      if (stray !== undefined) {
        throw new BadEvent(`${name} have no field "${stray}"; they have ${fields.join(', ')}`);
      }
      return read(json as Record<string, unknown>);
    },
    deletion(ids) {
      if (!marks.every(([field]) => fields.includes(field))) {
        throw new BadEvent(`${name} cannot be deleted, since they have no field "deleted"`);
      }
      return read({
        ...definition.filler,
        ...Object.fromEntries(identity.map((id, i) => [id, ids[i]])),
        ...deletedBy,
      });
    },
    deletes: (event) => marks.every(([field, value]) => event[field as keyof E] === value),
  };
}

function refusesAbsence(read: Field<unknown>): boolean {
  try {
    read(undefined, '');
    return false;
  } catch {
    return true;
  }
}
