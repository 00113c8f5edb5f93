/** What each graph keeps in the store. */
import type { Reader, Write } from '../../core/store/store.ts';

export const keys = {
  scores: 'scores',
  summary: 'summary',
  names: 'names',
  crowded: 'crowded-articles',
  ids: '_ids',
  rows: '_pairs',
};

export interface Summary {
  nodes: number;
  edges: number;
  /** Of the stored scores. A rank is a score divided by this. */
  total: number;
  /** At least the L1 distance from the stored ranks to the true ones. */
  errorBound: number;
  damping: number;
  /** 1 while ranking is put off for a backlog, when the scores may lack nodes or keep old ones. */
  behind: number;
}

const EMPTY: Summary = { nodes: 0, edges: 0, total: 0, errorBound: 0, damping: 0, behind: 0 };
const FIELDS = Object.keys(EMPTY) as (keyof Summary)[];

export async function readSummary(views: Reader): Promise<Summary> {
  const values = await views.fields(keys.summary, FIELDS);
  const summary = { ...EMPTY };
  FIELDS.forEach((field, i) => (summary[field] = Number(values[i])));
  return summary;
}

export function writeSummary(summary: Summary): Write {
  const values = FIELDS.map((field) => String(summary[field]));
  return { op: 'setFields', key: keys.summary, names: FIELDS, values };
}
