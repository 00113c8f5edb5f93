/** What a user's own query is written with: the reads of one view's keys, and no writes. */
import type * as z from 'zod';
import { UsageError } from '../../core/errors.ts';
import { count, id, keyword } from '../../core/queries/parameters.ts';
import { defineQuery as defineAny } from '../../core/queries/query.ts';
import type { Reader } from '../../core/store/store.ts';
import { checkName, type Query, type View } from '../definitions.ts';

type Keys = Pick<Reader, 'hash' | 'fields' | 'members' | 'contains' | 'scores' | 'top' | 'size'>;

/** `tailrace query` would take these for its own flags. */
const FLAGS =
  /^(config|csv|data|help|json|kafka|namespace|redis|topicPrefix|verbose|version|watch)$/;

export function defineQuery<Shape extends z.ZodRawShape, Result>(definition: {
  name: string;
  description: string;
  /** The view whose keys it reads. */
  view: View;
  /** Each must take text too, which is all that a command line or a URL can give. */
  parameters: Shape;
  /** The parameters that a command takes by position. The rest are flags. */
  arguments?: (keyof Shape & string)[];
  /** Resolves to JSON, or throws `NotFound`. */
  run(this: void, parameters: z.output<z.ZodObject<Shape>>, keys: Keys): Promise<Result>;
}): Query<z.input<z.ZodObject<Shape>>, Result> {
  const { name, view } = definition;
  checkName('query', name);
  if (!view?.name) throw new UsageError(`${name}: "view" must be what defineView returned`);
  const taken = Object.keys(definition.parameters).find(
    (key) => FLAGS.test(key) && !definition.arguments?.includes(key),
  );
  if (taken) throw new UsageError(`${name}: "${taken}" is a flag of every query; rename yours`);
  return { ...defineAny({ ...definition, processor: view.name }), view } as never;
}

/** Ready-made parameters. Any zod schema that takes text will do as well. */
export const parameter = { id, keyword, count };
