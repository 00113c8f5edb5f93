import type { Contributions } from '../store/contributions.ts';
import type { Node } from './node.ts';
import type { Round } from './round.ts';
import type { Table } from './table.ts';

export interface ViewDefinition<Row> {
  from: Table<Row>;
  /**
   * What one row puts into the store. It must be pure: when the row changes or goes, this runs on
   * the old row to find what to take away.
   */
  contribute(this: void, row: Row, to: Contributions, id: string): void;
}

export interface View {
  /** @internal */
  readonly node: Node<unknown>;
  /** @internal */
  update(round: Round): Promise<void>;
}

export function defineView<Row>({ from: { node }, contribute }: ViewDefinition<Row>): View {
  return {
    node,
    async update(round) {
      await round.each(await round.changes(node), ([id, { before, after }]) => {
        round.writes.replace<Row>((row, to) => contribute(row, to, id), before, after);
      });
    },
  };
}
