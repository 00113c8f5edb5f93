/**
 * A user's table: one of ours, with each of the user's functions run as an attempt. A row on which
 * one fails is left out. Tracing it back to an event is work done only in a round that has such a
 * row, and our own tables know nothing of any of this.
 */
import type { Kind } from '../../core/events/kind.ts';
import type { Round } from '../../core/views/round.ts';
import { SourceNode } from '../../core/views/source.ts';
import { combine, Table } from '../../core/views/table.ts';
import { attempt, Fault } from './attempt.ts';
import { list, plain, refusal, text } from './checks.ts';

interface Cause {
  event: object;
  /** Whether it is the row's own event, and did not reach the row through a join or a group. */
  direct: boolean;
}

/** By id, for at least the rows that a round changes. */
type Causes = (round: Round) => Promise<Map<string, Cause>>;

/** One of the user's functions, and the table of its results and faults. */
export interface Step {
  name: string;
  attempts: Table<unknown>;
  causes: Causes;
}

const sources = new WeakMap<Kind, OwnTable<object>>();

export class OwnTable<Row> {
  private constructor(
    readonly rows: Table<Row>,
    /** All that lead to this table, in order. */
    readonly steps: readonly Step[],
    private readonly causes: Causes,
  ) {}

  static of(kind: Kind): OwnTable<object> {
    if (!sources.has(kind)) {
      const node = new SourceNode(kind);
      const causes: Causes = async (round) =>
        new Map([...node.latest(round)].map(([id, event]) => [id, { event, direct: true }]));
      sources.set(kind, new OwnTable(new Table(node), [], causes));
    }
    return sources.get(kind)!;
  }

  static combine(tables: Record<string, OwnTable<unknown>>): OwnTable<object> {
    const parts = Object.values(tables);
    const rows = Object.entries(tables).map(([name, part]) => [name, part.rows] as const);
    const steps = parts.flatMap((part) => part.steps);
    return new OwnTable(combine(Object.fromEntries(rows)), steps, async (round) => {
      const causes = await Promise.all(parts.map((part) => part.causesOfChanges(round)));
      return new Map(causes.flatMap((ofPart) => [...ofPart]));
    });
  }

  map<Mapped>(rule: (row: Row, id: string) => Mapped | undefined): OwnTable<Mapped> {
    return this.step('map', (row, id) => plain(rule(row, id)));
  }

  join<Other, Joined>(
    name: string,
    other: OwnTable<Other>,
    references: (row: Row) => readonly string[],
    rule: (row: Row, others: (Other | undefined)[]) => Joined | undefined,
  ): OwnTable<Joined> {
    const left = this.step(`join ${name}`, (row) => ({
      row,
      ids: list('references', references(row)).map((id) => text('a reference', id)),
    }));
    const attempts = left.rows.join(
      name,
      other.rows,
      ({ ids }) => ids,
      attempt(({ row }, others: (Other | undefined)[]) => plain(rule(row, others))),
    );
    const causes: Causes = async (round) => {
      const [own, referred] = [
        await left.causesOfChanges(round),
        await other.causesOfChanges(round),
      ];
      const changed = await round.changes(attempts.node);
      for (const [id, { after }] of await round.rows(left.rows.node, changed.keys())) {
        const cause = after?.ids.map((ref) => referred.get(ref)).find(Boolean);
        if (cause && !own.has(id)) own.set(id, { ...cause, direct: false });
      }
      return own;
    };
    return OwnTable.ofResults([...left.steps, ...other.steps], `join ${name}`, attempts, causes);
  }

  group<Value>(
    name: string,
    entries: (row: Row, id: string) => readonly (readonly [string, Value])[],
  ): OwnTable<{ value: Value; count: number }[]> {
    const given = this.step(`group ${name}`, (row, id) =>
      list('entries', entries(row, id)).map((entry) => {
        const [key, value] = list('an entry', entry);
        return [text("a group's key", key), asStored(value) as Value] as const;
      }),
    );
    const groups = given.rows.group(name, (pairs) => pairs);
    return new OwnTable(groups, given.steps, async (round) => {
      const ofRows = await given.causes(round);
      const causes = new Map<string, Cause>();
      for (const [id, { before = [], after = [] }] of await round.changes(given.rows.node)) {
        for (const [key] of [...before, ...after])
          causes.set(key, { ...ofRows.get(id)!, direct: false });
      }
      return causes;
    });
  }

  /** As `map`, under the name that a reject gives it. */
  step<Result>(name: string, rule: (row: Row, id: string) => Result | undefined): OwnTable<Result> {
    return OwnTable.ofResults(this.steps, name, this.rows.map(attempt(rule)), this.causes);
  }

  private static ofResults<Result>(
    earlier: readonly Step[],
    name: string,
    attempts: Table<Result | Fault>,
    causes: Causes,
  ): OwnTable<Result> {
    const results = attempts.map((result) => (result instanceof Fault ? undefined : result));
    return new OwnTable(results, [...earlier, { name, attempts, causes }], causes);
  }

  private async causesOfChanges(round: Round): Promise<Map<string, Cause>> {
    const causes = await this.causes(round);
    const changes = await round.changes(this.rows.node);
    return new Map([...changes.keys()].map((id) => [id, causes.get(id)!]));
  }
}

/** A group's value must read the same from memory as it does from the store. */
function asStored(value: unknown): unknown {
  const json = JSON.stringify(plain(value), (_, part: unknown) => {
    if (typeof part !== 'number' || Number.isFinite(part)) return part;
    throw refusal("a group's value must be JSON", part);
  }) as string | undefined;
  if (json === undefined) throw refusal("a group's value must be JSON", value);
  return JSON.parse(json);
}
