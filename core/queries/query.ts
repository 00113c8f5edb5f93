/** A query is defined once. Its command, and every other way to ask it, comes from the definition. */
import * as z from 'zod';
import { UsageError } from '../errors.ts';
import type { Keyspace, Store } from '../store/store.ts';

const MAX_MESSAGE_LENGTH = 1000;

export interface QueryDefinition<Shape extends z.ZodRawShape, Result> {
  name: string;
  description: string;
  /** Whose views it reads. */
  processor: string | ((parameters: z.output<z.ZodObject<Shape>>) => string);
  /** Each must take text too, which is all that a command line or a URL can give. */
  parameters: Shape;
  /** The parameters that a command takes by position. The rest are flags. */
  arguments?: (keyof Shape & string)[];
  /** If the result is a list, its rows' fields in order, so that an empty one can have a header. */
  columns?: string[];
  /** Command-line arguments, for the help. */
  examples?: string[];
  /** Resolves to JSON, or throws `NotFound`. `store` is for asking other queries. */
  run(parameters: z.output<z.ZodObject<Shape>>, views: Keyspace, store: Store): Promise<Result>;
}

export interface Query<Input = never, Result = unknown> {
  readonly name: string;
  readonly description: string;
  readonly parameters: z.ZodObject;
  readonly arguments: readonly string[];
  readonly columns: readonly string[];
  readonly examples: readonly string[];
  /** These two check the parameters, whatever their type claims, and throw `UsageError`. */
  processorFor(parameters: Input): string;
  ask(store: Store, parameters: Input): Promise<Result>;
}

export function defineQuery<Shape extends z.ZodRawShape, Result, Name extends string>(
  definition: QueryDefinition<Shape, Result> & { name: Name },
): Query<z.input<z.ZodObject<Shape>>, Result> & { readonly name: Name } {
  const { name, description, processor, examples = [] } = definition;
  const parameters = z.strictObject(definition.parameters);
  const processorOf = typeof processor === 'string' ? () => processor : processor;
  const parse = (input: unknown) => parseParameters(parameters, input);

  return {
    name,
    description,
    parameters,
    examples,
    arguments: definition.arguments ?? [],
    columns: definition.columns ?? [],
    processorFor: (input) => processorOf(parse(input)),
    async ask(store, input) {
      const parsed = parse(input);
      return definition.run(parsed, store.keyspace(processorOf(parsed)), store);
    },
  };
}

/** Throws `UsageError`, naming each parameter that is wrong. */
export function parseParameters<T>(parameters: z.ZodType<T>, input: unknown): T {
  const parsed = parameters.safeParse(input);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) =>
    path.length === 0 ? message : `${String(path[0])}: ${message}`,
  );
  throw new UsageError([...new Set(problems)].join('; ').slice(0, MAX_MESSAGE_LENGTH));
}
