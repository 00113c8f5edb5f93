import type { Kind } from '../events/kind.ts';
import { Changes } from '../store/changes.ts';
import type { Reader } from '../store/store.ts';
import type { Change, Node, Past } from './node.ts';
import type { RowCache } from './row-cache.ts';

/**
 * One batch of events on its way through the tables. Nothing is written until it is over, so the
 * store shows the old state throughout, and the new state is that plus the changes found so far.
 */
export class Round implements Past {
  readonly writes = new Changes();
  private readonly found = new Map<Node<unknown>, Promise<Map<string, Change<unknown>>>>();

  constructor(
    readonly events: ReadonlyMap<Kind, readonly object[]>,
    readonly stored: Reader,
    readonly cache: RowCache,
  ) {}

  changes<Row>(node: Node<Row>): Promise<Map<string, Change<Row>>> {
    if (!this.found.has(node)) this.found.set(node, node.changes(this));
    return this.found.get(node) as Promise<Map<string, Change<Row>>>;
  }

  /** Rows before and after the round, whether it changes them or not. */
  async rows<Row>(node: Node<Row>, ids: Iterable<string>): Promise<Map<string, Change<Row>>> {
    const changes = await this.changes(node);
    const rows = new Map<string, Change<Row>>();
    const unchanged = new Set<string>();
    for (const id of ids) {
      const change = changes.get(id);
      if (change) rows.set(id, change);
      else unchanged.add(id);
    }
    const wanted = [...unchanged];
    const found = await node.before(this, wanted);
    wanted.forEach((id, i) => rows.set(id, { before: found[i], after: found[i] }));
    return rows;
  }
}
