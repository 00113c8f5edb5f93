import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Kind } from '../events/kind.ts';
import { Changes } from '../store/changes.ts';
import type { Reader } from '../store/store.ts';
import type { Change, Node, Past } from './node.ts';
import type { RowCache } from './row-cache.ts';

/** The store waits for this process between commits, so it is never kept waiting for longer. */
const TURN_MS = 1;
const ITEMS_PER_LOOK = 64;

/** Changes that one round leaves for the next, by which time the store may not yet show them. */
export type Memory = Map<Node<unknown>, Map<string, Change<unknown>>>;

/**
 * One batch of events on its way through the tables. Nothing is written until it is over, so the
 * cache and the store show the old state throughout, and the new state is that plus the changes found so far.
 */
export class Round implements Past {
  readonly writes = new Changes();
  readonly memory: Memory = new Map();
  private readonly found = new Map<Node<unknown>, Promise<Map<string, Change<unknown>>>>();
  private turnStart = performance.now();
  private pause?: Promise<void>;

  constructor(
    readonly events: ReadonlyMap<Kind, readonly object[]>,
    readonly stored: Reader,
    readonly cache: RowCache,
    private readonly last: Memory,
  ) {}

  changes<Row>(node: Node<Row>): Promise<Map<string, Change<Row>>> {
    if (!this.found.has(node)) this.found.set(node, node.changes(this));
    return this.found.get(node) as Promise<Map<string, Change<Row>>>;
  }

  remember<Row>(node: Node<Row>, changes: Map<string, Change<Row>>): void {
    this.memory.set(node, changes);
  }

  /** What the last round remembered. */
  recall<Row>(node: Node<Row>): Map<string, Change<Row>> {
    return (this.last.get(node) ?? new Map()) as Map<string, Change<Row>>;
  }

  /** A loop that lets the last round's commits, and heartbeats, have their turns. */
  async each<T>(items: Iterable<T>, visit: (item: T, index: number) => void): Promise<void> {
    let index = 0;
    for (const item of items) {
      while (index % ITEMS_PER_LOOK === 0 && performance.now() - this.turnStart > TURN_MS) {
        await (this.pause ??= nextTurn().then(() => {
          this.pause = undefined;
          this.turnStart = performance.now();
        }));
      }
      visit(item, index++);
    }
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
