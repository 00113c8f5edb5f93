import type { Change } from './node.ts';
import type { Table } from './table.ts';
import type { View } from './view.ts';

/** A view that writes nothing, and shows each changed row to state that is kept some other way. */
export function observe<Row>(
  { node }: Table<Row>,
  visit: (change: Change<Row>, id: string) => Promise<void>,
): View {
  return {
    node,
    async update(round) {
      for (const [id, change] of await round.changes(node)) await visit(change, id);
    },
  };
}
