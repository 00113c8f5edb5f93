import { aminerText } from './aminer-text.ts';
import { dblpXml } from './dblp-xml.ts';
import { delimited } from './delimited.ts';
import { edgeList } from './edge-list.ts';
import type { Format } from './format.ts';
import { json } from './json.ts';
import { mag } from './mag.ts';
import { mendedRejects } from './mended-rejects.ts';

/** Tried in order. Almost any text could be delimited, so that comes last. */
const originals = [dblpXml, aminerText, json, mag, edgeList, delimited];

export const formats: readonly Format[] = [mendedRejects(originals), ...originals];
