import { readEach } from '../store/paging.ts';
import { scanSet } from '../store/scan.ts';
import { note, type Change, type Node } from './node.ts';
import type { Round } from './round.ts';

/** Keeps, for each id referred to, the set of rows that refer to it: those to join again. */
export class JoinNode<Row, Other, Joined> implements Node<Joined> {
  readonly parents: [Node<Row>, Node<Other>];
  readonly stores: string;

  constructor(
    name: string,
    left: Node<Row>,
    right: Node<Other>,
    private readonly references: (row: Row) => readonly string[],
    private readonly rule: (row: Row, others: (Other | undefined)[]) => Joined | undefined,
  ) {
    this.parents = [left, right];
    this.stores = `_referrers:${name}`;
  }

  async changes(round: Round): Promise<Map<string, Change<Joined>>> {
    const [left, right] = this.parents;
    const [own, referred] = await Promise.all([round.changes(left), round.changes(right)]);
    for (const [id, { before, after }] of own) {
      round.writes.replace<Row>(
        (row, to) => new Set(this.references(row)).forEach((ref) => to.member(this.index(ref), id)),
        before,
        after,
      );
    }

    const referrers = await readEach([...referred.keys()], (id) =>
      scanSet(round.stored, this.index(id)),
    );
    const rows = await round.rows(left, [...own.keys(), ...referrers.flat()]);
    const versions = [...rows.values()].flatMap(({ before, after }) => [before, after]);
    const others = await round.rows(right, this.referencesOf(versions));

    const changes = new Map<string, Change<Joined>>();
    for (const [id, { before, after }] of rows) {
      const was = this.join(before, (ref) => others.get(ref)!.before);
      const is = this.join(after, (ref) => others.get(ref)!.after);
      note(changes, id, was, is);
    }
    return changes;
  }

  async before(round: Round, ids: readonly string[]): Promise<(Joined | undefined)[]> {
    const [left, right] = this.parents;
    const rows = await left.before(round, ids);
    const references = [...this.referencesOf(rows)];
    const found = await right.before(round, references);
    const others = new Map(references.map((ref, i) => [ref, found[i]]));
    return rows.map((row) => this.join(row, (ref) => others.get(ref)));
  }

  private join(row: Row | undefined, find: (id: string) => Other | undefined): Joined | undefined {
    return row === undefined ? undefined : this.rule(row, this.references(row).map(find));
  }

  private referencesOf(rows: (Row | undefined)[]): Set<string> {
    return new Set(rows.flatMap((row) => (row === undefined ? [] : this.references(row))));
  }

  private index(id: string): string {
    return `${this.stores}:${id}`;
  }
}
