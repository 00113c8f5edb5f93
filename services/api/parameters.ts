/**
 * Parameters as HTTP gives them. A URL cannot tell a list of one from a value, nor a switch from
 * text, so the schema decides. What a command would read from a file is here the list itself.
 */
import * as z from 'zod';
import { UsageError } from '../../core/errors.ts';
import { parseParameters } from '../../core/queries/query.ts';

export type Schema = z.core.JSONSchema.JSONSchema;

export class Parameters {
  readonly schemas: ReadonlyMap<string, Schema>;
  readonly required: readonly string[];
  /** The one that a body may give by itself, as an array. */
  readonly batch?: string;

  constructor(
    parameters: z.ZodObject,
    readonly byPosition: readonly string[] = [],
  ) {
    const schema = z.toJSONSchema(parameters, { io: 'input', unrepresentable: 'any' });
    this.schemas = new Map(Object.entries(schema.properties ?? {}) as [string, Schema][]);
    this.required = schema.required ?? [];
    this.batch = [...this.schemas].find(([, { fromFile }]) => fromFile)?.[0];
  }

  /** From a parsed query string, and a JSON body that beats it. They are yet to be checked. */
  read(url: unknown, body?: unknown): never {
    const given = Object.entries(url as object);
    if (Array.isArray(body) && this.batch) given.push([this.batch, body]);
    else if (body instanceof Object && !Array.isArray(body)) given.push(...Object.entries(body));
    else if (body != null) throw new UsageError('the parameters must be a JSON object');
    return Object.fromEntries(given.map(([name, raw]) => [name, this.shape(name, raw)])) as never;
  }

  private shape(name: string, value: unknown): unknown {
    const { type, fromFile } = this.schemas.get(name) ?? {};
    if (type === 'boolean' && typeof value === 'string') return SWITCH.get(value) ?? value;
    if (type === 'string' && Number.isSafeInteger(value)) return String(value);
    if (type !== 'array' || typeof value !== 'string') return value;
    // As on the command line, only a flag's list is written with commas.
    return fromFile || this.byPosition.includes(name) ? [value] : value.split(',');
  }
}

const SWITCH = new Map([
  ['', true],
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

/** The parameters of a route that is no query. */
export class Options<Shape extends z.ZodRawShape> extends Parameters {
  private readonly schema;

  constructor(shape: Shape) {
    const schema = z.strictObject(shape);
    super(schema);
    this.schema = schema;
  }

  parse(url: unknown): z.output<z.ZodObject<Shape>> {
    return parseParameters(this.schema, this.read(url));
  }
}
