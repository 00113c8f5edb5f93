import type { Keyspace } from '../../../core/store/store.ts';
import { MOVING } from '../keys.ts';

/**
 * What a long-lived reader keeps of the index between lookups. It is good for as long as a token in
 * the store stays the same, which each lookup reads first. When it is full it starts afresh.
 */
export class Memo<Key, Value> {
  private readonly kept = new WeakMap<Keyspace, Map<string, Shelf<Key, Value>>>();

  constructor(private readonly maxBytes: number) {}

  /** One collection's entries under these tokens. Nothing lasts while the index is on the move. */
  at(views: Keyspace, collection: string, tokens: (string | null)[]): Shelf<Key, Value> {
    const stamp = tokens.join();
    if (tokens[0]?.startsWith(MOVING) ?? true) return new Shelf(stamp);
    const shelves = this.kept.get(views) ?? new Map<string, Shelf<Key, Value>>();
    this.kept.set(views, shelves);
    const shelf = shelves.get(collection);
    if (shelf?.stamp === stamp && shelf.bytes < this.maxBytes) return shelf;
    return shelves.set(collection, new Shelf(stamp)).get(collection)!;
  }
}

const ENTRY_BYTES = 150;

export class Shelf<Key, Value> {
  bytes = 0;
  private readonly entries = new Map<Key, Value>();

  constructor(readonly stamp: string) {}

  get(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  set(key: Key, value: Value, bytes: number): void {
    this.entries.set(key, value);
    this.bytes += ENTRY_BYTES + bytes;
  }
}
