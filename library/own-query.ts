/** What a user's own query is written with: `defineQuery`, with the store's reads and no writes. */
import type * as z from 'zod';
import { count, id, keyword } from '../core/queries/parameters.ts';
import {
  defineQuery as defineAny,
  type Query,
  type QueryDefinition,
} from '../core/queries/query.ts';
import type { Reader } from '../core/store/store.ts';

export type Views = Pick<
  Reader,
  'hash' | 'fields' | 'members' | 'contains' | 'scores' | 'top' | 'size'
>;

export const defineQuery: <Shape extends z.ZodRawShape, Result>(
  definition: Omit<QueryDefinition<Shape, Result>, 'processor' | 'run'> & {
    /** The name of the view that it reads. */
    processor: string;
    run(parameters: z.output<z.ZodObject<Shape>>, views: Views): Promise<Result>;
  },
) => Query<z.input<z.ZodObject<Shape>>, Result> = defineAny;

/** Ready-made parameters. Any zod schema that takes text will do as well. */
export const parameter = { id, keyword, count };
