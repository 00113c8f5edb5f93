import { compareText } from '../store/order.ts';
import { inPages, readEach } from '../store/paging.ts';
import { scanHash } from '../store/scan.ts';
import type { Reader } from '../store/store.ts';
import type { Change, Node, Past } from './node.ts';
import type { Round } from './round.ts';
import type { Sized } from './row-cache.ts';

export interface Counted<Value> {
  value: Value;
  count: number;
}

/** In order of `json`, which is the value as it is stored. */
type Group<Value> = (Counted<Value> & { json: string })[];
/** How the count of each value moves, by its JSON. */
type Delta = Map<string, number>;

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
    const deltas = this.deltas(await round.changes(this.parents[0]));
    const keys = [...deltas.keys()];
    const groups = await this.before(round, keys);

    const changes = new Map<string, Change<Group<Value>>>();
    keys.forEach((key, i) => {
      const [before = [], delta] = [groups[i], deltas.get(key)!];
      const after = added(before, delta);
      this.write(round, key, before, after, delta);
      const entry = sized(after);
      round.cache.stage(this.stores, key, entry);
      changes.set(key, { before: groups[i], after: entry.row });
    });
    return changes;
  }

  before({ cache, stored }: Past, keys: readonly string[]): Promise<(Group<Value> | undefined)[]> {
    return cache.read(this.stores, keys, async (missing) => {
      const texts = await inPages(missing, (page) => stored.fields(this.stores, page));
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
    return added([], new Map([...counts].map(([json, count]) => [json, Number(String(count))])));
  }

  private write(
    { writes }: Round,
    key: string,
    before: Group<Value>,
    after: Group<Value>,
    delta: Delta,
  ): void {
    const [wasLong, isLong] = [isTooLong(before), isTooLong(after)];
    const move = (json: string, by: number): void => writes.add(`${this.stores}:${key}`, json, by);
    if (wasLong && isLong) return delta.forEach((by, json) => move(json, by));
    if (wasLong) for (const { json, count } of before) move(json, -count);
    if (isLong) for (const { json, count } of after) move(json, count);
    writes.put(this.stores, key, isLong ? SPILLED : pack(after));
  }

  /** Counts that end where they began are left out. */
  private deltas(changes: Map<string, Change<Row>>): Map<string, Delta> {
    const deltas = new Map<string, Delta>();
    const count = (row: Row | undefined, id: string, sign: number): void => {
      for (const [key, value] of row === undefined ? [] : this.entries(row, id)) {
        let delta = deltas.get(key);
        if (!delta) deltas.set(key, (delta = new Map()));
        const json = JSON.stringify(value);
        const amount = (delta.get(json) ?? 0) + sign;
        if (amount !== 0) delta.set(json, amount);
        else if (delta.delete(json) && delta.size === 0) deltas.delete(key);
      }
    };
    for (const [id, { before, after }] of changes) {
      count(before, id, -1);
      count(after, id, 1);
    }
    return deltas;
  }
}

/** Merges two ordered lists, and shares the entries that do not move. */
function added<Value>(group: Group<Value>, delta: Delta): Group<Value> {
  const result: Group<Value> = [];
  let at = 0;
  for (const json of [...delta.keys()].sort(compareText)) {
    while (at < group.length && compareText(group[at]!.json, json) < 0) result.push(group[at++]!);
    const held = group[at]?.json === json ? group[at++] : undefined;
    const count = (held?.count ?? 0) + delta.get(json)!;
    if (count > 0)
      result.push({ value: held ? held.value : (JSON.parse(json) as Value), count, json });
  }
  while (at < group.length) result.push(group[at++]!);
  return result;
}

function pack(group: Group<unknown>): string | null {
  if (group.length === 0) return null;
  return `[${group.map(({ json, count }) => `[${json},${count}]`).join()}]`;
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
