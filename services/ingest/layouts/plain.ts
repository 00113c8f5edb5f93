import type { Kind } from '../../../core/events/kind.ts';
import { spelling, type Layout } from '../table/layout.ts';

/** For a kind that has no layout of its own, once `--as` has named it: a column for each field. */
export function plainLayout(kind: Kind): Layout {
  const columns = kind.fields.map((field) => {
    const column = { names: [spelling(field)], required: kind.identity.includes(field) };
    return [field, { ...column, list: kind.lists.includes(field) }] as const;
  });
  return { kind, fileName: /^/, columns: Object.fromEntries(columns), shapes: [] };
}
