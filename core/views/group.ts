import { compareText } from '../store/order.ts';
import { readEach, readFields } from '../store/paging.ts';
import { scanHash } from '../store/scan.ts';
import type { Reader } from '../store/store.ts';
import type { Change, Node, Past } from './node.ts';
import type { Round } from './round.ts';
import type { Sized } from './row-cache.ts';

export interface Counted<Value> {
  value: Value;
  count: number;
}

/** In order of `json`, which is the value as it is stored. A change to a group is a group too. */
type Group<Value> = (Counted<Value> & { json: string })[];

const MAX_PACKED_LENGTH = 1024;
/** In place of a group that is too long to pack. */
const SPILLED = '*';

/**
 * Most groups are tiny, and a key apiece would cost several times their size and a command each to
 * read. So they are packed as `[[value, count], …]` in the fields of one hash. A long one spills
 * into a hash of its own from value to count, where a change writes only the counts that move.
 */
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
    const deltas = await this.deltas(round);
    const keys = [...deltas.keys()];
    const groups = await this.before(round, keys);

    const changes = new Map<string, Change<Group<Value>>>();
    await round.each(keys, (key, i) => {
      const before = groups[i] ?? [];
      const delta = deltas.get(key)!;
      const after = summed(before.concat(delta));
      this.write(round, key, before, after, delta);
      const entry = sized(after);
      round.cache.stage(this.stores, key, entry);
      changes.set(key, { before: groups[i], after: entry.row });
    });
    return changes;
  }

  before({ cache, stored }: Past, keys: readonly string[]): Promise<(Group<Value> | undefined)[]> {
    return cache.read(this.stores, keys, async (missing) => {
      const texts = await readFields(stored, this.stores, missing);
      const spilledKeys = missing.filter((_, i) => texts[i] === SPILLED);
      const spilled = (
        await readEach(spilledKeys, (key) => this.readSpilled(stored, key))
      ).values();
      return texts.map((text) =>
        sized(text === SPILLED ? spilled.next().value! : unpack<Value>(text)),
      );
    });
  }

  private async readSpilled(stored: Reader, key: string): Promise<Group<Value>> {
    const counts = await scanHash(stored, `${this.stores}:${key}`);
    const entries = [...counts].map(([json, count]) => ({
      value: JSON.parse(json) as Value,
      count: Number(String(count)),
      json,
    }));
    return summed(entries);
  }

  private write(
    { writes }: Round,
    key: string,
    before: Group<Value>,
    after: Group<Value>,
    delta: Group<Value>,
  ): void {
    const wasLong = isTooLong(before);
    const isLong = isTooLong(after);
    const move = (group: Group<Value>, sign: number): void => {
      for (const { json, count } of group) writes.add(`${this.stores}:${key}`, json, sign * count);
    };
    if (wasLong && isLong) return move(delta, 1);
    if (wasLong) move(before, -1);
    if (isLong) move(after, 1);
    writes.put(this.stores, key, isLong ? SPILLED : pack(after));
  }

  /** By key, how the counts move. A key where none does is left out. */
  private async deltas(round: Round): Promise<Map<string, Group<Value>>> {
    const deltas = new Map<string, Group<Value>>();
    const gather = (row: Row | undefined, id: string, count: number): void => {
      for (const [key, value] of row === undefined ? [] : this.entries(row, id)) {
        const entry = { value, count, json: JSON.stringify(value) };
        const delta = deltas.get(key);
        const last = delta?.at(-1);
        if (last?.json === entry.json) last.count += count;
        else if (!delta?.push(entry)) deltas.set(key, [entry]);
      }
    };
    await round.each(await round.changes(this.parents[0]), ([id, { before, after }]) => {
      gather(before, id, -1);
      gather(after, id, 1);
    });
    await round.each(deltas, ([key, entries]) => {
      const delta = summed(entries);
      if (delta.length > 0) deltas.set(key, delta);
      else deltas.delete(key);
    });
    return deltas;
  }
}

/** One entry for each value whose counts do not cancel. Sorting runs that are in order is a merge. */
function summed<Value>(entries: Group<Value>): Group<Value> {
  if (entries.length > 1)
    entries.sort((a, b) => (a.json === b.json ? 0 : compareText(a.json, b.json)));
  const sums: Group<Value> = [];
  for (const entry of entries) {
    const { value, json } = entry;
    const sum =
      sums.at(-1)?.json === json ? { value, count: sums.pop()!.count + entry.count, json } : entry;
    if (sum.count !== 0) sums.push(sum);
  }
  // A copy has no room to grow, which in a group of one is most of its size.
  return sums.slice();
}

function pack(group: Group<unknown>): string | null {
  return group.length > 0 ? JSON.stringify(group.map(({ value, count }) => [value, count])) : null;
}

function unpack<Value>(text: string | null): Group<Value> {
  const pairs = text === null ? [] : (JSON.parse(text) as [Value, number][]);
  return pairs.map(([value, count]) => ({ value, count, json: JSON.stringify(value) }));
}

function lengthOf(group: Group<unknown>): number {
  return group.reduce((sum, { json }) => sum + json.length + '[,1],'.length, 0);
}

function isTooLong(group: Group<unknown>): boolean {
  return lengthOf(group) > MAX_PACKED_LENGTH;
}

function sized<Value>(group: Group<Value>): Sized<Group<Value>> {
  return { row: group.length > 0 ? group : undefined, bytes: lengthOf(group) };
}
