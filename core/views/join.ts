import { readEach } from '../store/paging.ts';
import { scanAll } from '../store/scan.ts';
import { note, type Change, type Node, type Past } from './node.ts';
import type { Round } from './round.ts';

/** Of a wide fan-out, only this many rows are read at a time, and only what changes is kept. */
const ROWS_AT_ONCE = 5000;

/**
 * Keeps, for each id referred to, the rows that refer to it: those to join again. They are a sorted
 * set, which Redis packs while it is small, as it does not a plain set of text before 7.2.
 */
export class JoinNode<Row, Other, Joined> implements Node<Joined> {
  readonly parents: [Node<Row>, Node<Other>];
  readonly stores?: string;
  private readonly keyOf: (id: string) => string;

  constructor(
    index: string | ((id: string) => string),
    left: Node<Row>,
    right: Node<Other>,
    private readonly references: (row: Row) => readonly string[],
    private readonly rule: (row: Row, others: (Other | undefined)[]) => Joined | undefined,
  ) {
    this.parents = [left, right];
    if (typeof index === 'string') this.stores = `_referrers:${index}`;
    this.keyOf = typeof index === 'string' ? (id) => `${this.stores}:${id}` : index;
  }

  async changes(round: Round): Promise<Map<string, Change<Joined>>> {
    const [left, right] = this.parents;
    const [own, referred] = await Promise.all([round.changes(left), round.changes(right)]);
    round.remember(left, own);
    await round.each(own, ([id, { before, after }]) => {
      round.writes.replace<Row>(
        (row, to) => this.references(row).forEach((ref) => to.score(this.keyOf(ref), id, 0)),
        before,
        after,
      );
    });

    const touched = [...new Set([...own.keys(), ...(await this.referrers(round, referred))])];
    const changes = new Map<string, Change<Joined>>();
    while (touched.length > 0) {
      const rows = await round.rows(left, touched.splice(-ROWS_AT_ONCE));
      const versions = [...rows.values()].flatMap(({ before, after }) => [before, after]);
      const others = await round.rows(right, this.referencesOf(versions));
      const otherBefore = (ref: string): Other | undefined => others.get(ref)!.before;
      const otherAfter = (ref: string): Other | undefined => others.get(ref)!.after;
      await round.each(rows, ([id, { before, after }]) => {
        note(changes, id, this.join(before, otherBefore), this.join(after, otherAfter));
      });
    }
    return changes;
  }

  async before(past: Past, ids: readonly string[]): Promise<(Joined | undefined)[]> {
    const [left, right] = this.parents;
    const rows = await left.before(past, ids);
    const references = [...this.referencesOf(rows)];
    const found = await right.before(past, references);
    const others = new Map(references.map((ref, i) => [ref, found[i]]));
    return rows.map((row) => this.join(row, (ref) => others.get(ref)));
  }

  /** The index may lack the last round's rows, or still have some too many, which does no harm. */
  private async referrers(round: Round, referred: Map<string, unknown>): Promise<string[]> {
    if (referred.size === 0) return [];
    const indexed = await readEach([...referred.keys()], (ref) =>
      scanAll(round.stored, this.keyOf(ref), 'zset'),
    );
    const ids = indexed.flatMap((entries) => [...entries.keys()]);
    await round.each(round.recall(this.parents[0]), ([id, { after }]) => {
      if (after !== undefined && this.references(after).some((ref) => referred.has(ref)))
        ids.push(id);
    });
    return ids;
  }

  private join(row: Row | undefined, find: (id: string) => Other | undefined): Joined | undefined {
    return row === undefined ? undefined : this.rule(row, this.references(row).map(find));
  }

  private referencesOf(rows: (Row | undefined)[]): Set<string> {
    const references = new Set<string>();
    for (const row of rows) {
      if (row !== undefined) for (const ref of this.references(row)) references.add(ref);
    }
    return references;
  }
}
