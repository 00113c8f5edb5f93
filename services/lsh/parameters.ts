import * as z from 'zod';
import { keyword } from '../../core/queries/parameters.ts';
import { collectionNames } from './collections.ts';

const MAX_KEYWORDS = 1000;

export const collection = z.enum(collectionNames).describe(collectionNames.join(', '));

export const keywords = z
  .array(keyword)
  .min(1, 'expected at least one keyword')
  .max(MAX_KEYWORDS, `expected at most ${MAX_KEYWORDS} keywords`);

/** A list, or text with commas between the keywords. */
export const keywordList = z.preprocess((value: string | string[]) => {
  const list: unknown = typeof value === 'string' ? value.split(',') : value;
  if (!Array.isArray(list)) return list;
  // One complaint will do for a list. Millions of them, about one batch, would fill the heap.
  const wrong = list.findIndex((item) => typeof item !== 'string');
  if (wrong >= 0) return list.slice(wrong, wrong + 1) as unknown;
  return list.filter((item: string) => item.trim() !== '');
}, keywords);

const FRACTION = 'expected a number from 0 to 1';
export const minSimilarity = z.coerce
  .number<number>(FRACTION)
  .min(0, FRACTION)
  .max(1, FRACTION)
  .default(0)
  .describe('only items with at least this Jaccard similarity');
