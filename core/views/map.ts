import { note, type Change, type Node, type Past } from './node.ts';
import type { Round } from './round.ts';

export class MapNode<Row, Mapped> implements Node<Mapped> {
  readonly parents: [Node<Row>];

  constructor(
    parent: Node<Row>,
    private readonly rule: (row: Row, id: string) => Mapped | undefined,
  ) {
    this.parents = [parent];
  }

  async changes(round: Round): Promise<Map<string, Change<Mapped>>> {
    const changes = new Map<string, Change<Mapped>>();
    await round.each(await round.changes(this.parents[0]), ([id, { before, after }]) => {
      note(changes, id, this.map(before, id), this.map(after, id));
    });
    return changes;
  }

  async before(past: Past, ids: readonly string[]): Promise<(Mapped | undefined)[]> {
    return (await this.parents[0].before(past, ids)).map((row, i) => this.map(row, ids[i]!));
  }

  private map(row: Row | undefined, id: string): Mapped | undefined {
    return row === undefined ? undefined : this.rule(row, id);
  }
}
