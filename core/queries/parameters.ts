/** Parameters that many queries share. Text is normalised just as it is in events. */
import * as z from 'zod';
import { BadEvent } from '../errors.ts';
import * as field from '../events/fields.ts';
import type { Range } from '../store/store.ts';
import type { Page } from './paging.ts';

export { pageOf, type Page } from './paging.ts';

export function readBy<T>(read: field.Field<T>): z.ZodType<T, string> {
  return z.string().transform((value, context) => {
    try {
      return read(value, 'the value');
    } catch (error) {
      if (!(error instanceof BadEvent)) throw error;
      context.issues.push({ code: 'custom', input: value, message: error.message });
      return z.NEVER;
    }
  });
}

export const id = readBy(field.id);
export const keyword = readBy(field.keyword);

const WHOLE = 'expected a whole number, 0 or more';
export const count = z.coerce.number<number>(WHOLE).int(WHOLE).min(0, WHOLE);

/** A long list. A command takes it as a file with an item on each line; other callers, as it is. */
export function fromFile<List extends z.ZodArray>(list: List, description: string): List {
  return list.meta({ description, fromFile: true });
}

export const page = {
  limit: count.default(20).describe('how many rows; 0 for all'),
  offset: count.default(0).describe('how many rows to skip'),
};

export function rangeOf({ limit, offset }: Page): Range {
  return { offset, limit: limit || undefined };
}
