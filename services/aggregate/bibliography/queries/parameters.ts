import * as z from 'zod';
import * as field from '../../../../core/events/fields.ts';
import { count, page, rangeOf, readBy, type Page } from '../../../../core/queries/parameters.ts';
import type { Range } from '../../../../core/store/store.ts';
import { venueName } from '../../../../schemas/bibliography.ts';
import { like } from '../search/pattern.ts';

const MAX_PATTERN_LENGTH = 1000;
const YEAR = 'expected a year';

export const label = readBy(field.label);
export const title = label.describe('a whole title, in any case');
export const venue = readBy(venueName).describe("the venue's name");

export const pattern = z
  .string()
  .min(1, 'give some text, or % for anything')
  .max(MAX_PATTERN_LENGTH, `a pattern has at most ${MAX_PATTERN_LENGTH} characters`)
  .transform((text) => like(text.toWellFormed().replace(/\s+/g, ' ')))
  .describe('text to look for, in any case; or a LIKE pattern, with % and _');

export const after = z.coerce
  .number<number>(YEAR)
  .int(YEAR)
  .optional()
  .describe('only articles from later years');

export const counted = {
  moreThan: count.default(0).describe('only rows with a higher count'),
  ...page,
};

export function countedRange(parameters: Page & { moreThan: number }): Range {
  return { ...rangeOf(parameters), above: parameters.moreThan };
}
