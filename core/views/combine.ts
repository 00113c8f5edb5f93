import type { Change, Node, Past } from './node.ts';
import type { Round } from './round.ts';

type Combined = Record<string, unknown>;

export class CombineNode implements Node<Combined> {
  readonly parents: Node<unknown>[];
  private readonly names: string[];

  constructor(nodes: Map<string, Node<unknown>>) {
    this.names = [...nodes.keys()];
    this.parents = [...nodes.values()];
  }

  async changes(round: Round): Promise<Map<string, Change<Combined>>> {
    const changed = await Promise.all(this.parents.map((node) => round.changes(node)));
    const ids = new Set(changed.flatMap((changes) => [...changes.keys()]));
    const sides = await Promise.all(this.parents.map((node) => round.rows(node, ids)));
    const changes = new Map<string, Change<Combined>>();
    await round.each(ids, (id) => {
      const parts = sides.map((rows) => rows.get(id)!);
      changes.set(id, {
        before: this.combine(parts.map(({ before }) => before)),
        after: this.combine(parts.map(({ after }) => after)),
      });
    });
    return changes;
  }

  async before(past: Past, ids: readonly string[]): Promise<(Combined | undefined)[]> {
    const sides = await Promise.all(this.parents.map((node) => node.before(past, ids)));
    return ids.map((_, i) => this.combine(sides.map((rows) => rows[i])));
  }

  private combine(parts: unknown[]): Combined | undefined {
    let row: Combined | undefined;
    parts.forEach((part, i) => {
      if (part !== undefined) (row ??= {})[this.names[i]!] = part;
    });
    return row;
  }
}
