import { delimited } from './delimited.ts';
import type { Format } from './format.ts';
import { jsonLines } from './json-lines.ts';

/** Tried in order. Almost any text could be delimited, so that comes last. */
export const formats: readonly Format[] = [jsonLines, delimited];
