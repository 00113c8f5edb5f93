import { compareText } from '../store/order.ts';
import { readEach } from '../store/paging.ts';
import { scanHash } from '../store/scan.ts';
import type { Change, Node } from './node.ts';
import type { Round } from './round.ts';

export interface Counted<Value> {
  value: Value;
  count: number;
}

/** In order of `json`, which is the value as it is stored. */
type Group<Value> = (Counted<Value> & { json: string })[];

/** Keeps each group as a hash from a value to its count. A change reads the whole of its group. */
export class GroupNode<Row, Value> implements Node<Group<Value>> {
  readonly parents: [Node<Row>];
  readonly stores: string;

  constructor(
    name: string,
    parent: Node<Row>,
    private readonly entries: (row: Row, id: string) => readonly (readonly [string, Value])[],
  ) {
    this.parents = [parent];
    this.stores = `_groups:${name}`;
  }

  async changes(round: Round): Promise<Map<string, Change<Group<Value>>>> {
    const deltas = this.deltas(await round.changes(this.parents[0]));
    const keys = [...deltas.keys()];
    const groups = await this.before(round, keys);

    const changes = new Map<string, Change<Group<Value>>>();
    keys.forEach((key, i) => {
      const delta = deltas.get(key)!;
      for (const [json, amount] of delta) round.writes.add(`${this.stores}:${key}`, json, amount);
      const after = added(groups[i] ?? [], delta);
      round.cache.stage(this.stores, key, sized(after));
      changes.set(key, { before: groups[i], after: after.length > 0 ? after : undefined });
    });
    return changes;
  }

  before({ cache, stored }: Round, keys: readonly string[]): Promise<(Group<Value> | undefined)[]> {
    return cache.read(this.stores, keys, (missing) =>
      readEach(missing, async (key) => {
        const counts = await scanHash(stored, `${this.stores}:${key}`);
        const delta = new Map([...counts].map(([json, count]) => [json, Number(String(count))]));
        return sized(added<Value>([], delta));
      }),
    );
  }

  /** By key, then by value: how its count moves. Those that end where they began are left out. */
  private deltas(changes: Map<string, Change<Row>>): Map<string, Map<string, number>> {
    const deltas = new Map<string, Map<string, number>>();
    const count = (row: Row | undefined, id: string, sign: number): void => {
      for (const [key, value] of row === undefined ? [] : this.entries(row, id)) {
        const delta = deltas.get(key) ?? new Map<string, number>();
        const json = JSON.stringify(value);
        const amount = (delta.get(json) ?? 0) + sign;
        if (amount === 0) delta.delete(json);
        else delta.set(json, amount);
        if (delta.size === 0) deltas.delete(key);
        else deltas.set(key, delta);
      }
    };
    for (const [id, { before, after }] of changes) {
      count(before, id, -1);
      count(after, id, 1);
    }
    return deltas;
  }
}

function added<Value>(group: Group<Value>, delta: ReadonlyMap<string, number>): Group<Value> {
  const fresh = new Map(delta);
  const result = group.flatMap((entry) => {
    const count = entry.count + (delta.get(entry.json) ?? 0);
    if (!fresh.delete(entry.json)) return entry;
    return count > 0 ? { ...entry, count } : [];
  });
  for (const [json, count] of fresh) result.push({ value: JSON.parse(json) as Value, count, json });
  return fresh.size > 0 ? result.sort((a, b) => compareText(a.json, b.json)) : result;
}

function sized<Value>(group: Group<Value>): { row: Group<Value> | undefined; bytes: number } {
  const bytes = group.reduce((sum, { json }) => sum + json.length + 40, 0);
  return { row: group.length > 0 ? group : undefined, bytes };
}
