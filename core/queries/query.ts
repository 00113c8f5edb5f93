/** A query is defined once. Its command, and every other way to ask it, comes from the definition. */
import * as z from 'zod';
import { UsageError } from '../errors.ts';
import type { Keyspace, Store } from '../store/store.ts';

export interface QueryDefinition<Shape extends z.ZodRawShape, Result> {
  name: string;
  description: string;
  /** Whose views it reads. */
  processor: string;
  /** Each must take text too, which is all that a command line or a URL can give. */
  parameters: Shape;
  /** The parameters that a command takes by position. The rest are flags. */
  arguments?: (keyof Shape & string)[];
  /** Command-line arguments, for the help. */
  examples?: string[];
  /** Resolves to JSON, or throws `NotFound`. */
  run(parameters: z.output<z.ZodObject<Shape>>, views: Keyspace): Promise<Result>;
}

export interface Query<Input = never, Result = unknown> {
  readonly name: string;
  readonly description: string;
  readonly processor: string;
  readonly parameters: z.ZodObject;
  readonly arguments: readonly string[];
  readonly examples: readonly string[];
  /** Checks the parameters, whatever their type claims, and throws `UsageError`. */
  ask(store: Store, parameters: Input): Promise<Result>;
}

export function defineQuery<Shape extends z.ZodRawShape, Result>(
  definition: QueryDefinition<Shape, Result>,
): Query<z.input<z.ZodObject<Shape>>, Result> {
  const { name, description, processor, examples = [] } = definition;
  const parameters = z.strictObject(definition.parameters);
  return {
    name,
    description,
    processor,
    parameters,
    examples,
    arguments: definition.arguments ?? [],
    async ask(store, input) {
      const parsed = parameters.safeParse(input);
      if (parsed.success) return definition.run(parsed.data, store.keyspace(processor));
      const problems = parsed.error.issues.map(({ path, message }) =>
        path.length === 0 ? message : `${String(path[0])}: ${message}`,
      );
      throw new UsageError(problems.join('; '));
    },
  };
}
