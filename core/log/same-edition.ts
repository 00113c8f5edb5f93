import type { Edition } from './log.ts';

export function sameEdition(a: Edition, b: Edition): boolean {
  return a.partitions === b.partitions && sameId(a.id, b.id);
}

/** An id that is not known is no sign of a change. */
export function sameId(a: string | undefined, b: string | undefined): boolean {
  return a === undefined || b === undefined || a === b;
}
