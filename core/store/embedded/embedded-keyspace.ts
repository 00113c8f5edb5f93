/**
 * One keyspace in one lmdb file. A commit is a synchronous transaction, so the file's write lock is
 * never held across a turn of the event loop. Readers take no lock.
 */
import { checkWrites } from '../check-writes.ts';
import type { Guard, Keyspace, KeyType, Reader, Write } from '../store.ts';
import { Collection } from './collection.ts';
import { advanceCounter, readCounter } from './counters.ts';
import { EmbeddedReader } from './embedded-reader.ts';
import type { StoreFile } from './store-file.ts';
import { Transaction } from './transaction.ts';
import { apply, holds } from './writes.ts';

/** lmdb tells no other process of a commit, so watchers look. A look costs microseconds. */
const WATCH_INTERVAL_MS = 20;

export class EmbeddedKeyspace extends EmbeddedReader implements Keyspace {
  /** Readers never wait, and each commit costs a flush to disk. Only heartbeats limit it. */
  readonly commitSize = 100_000;
  readonly #file: StoreFile;
  readonly #name: string;
  readonly #watchers = new Set<NodeJS.Timeout>();

  constructor(file: StoreFile, name: string) {
    super(() => new Transaction(file.latest(), name));
    this.#file = file;
    this.#name = name;
  }

  async together<T extends readonly Promise<unknown>[] | []>(
    reads: (snapshot: Reader) => T,
  ): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
    const snapshot = new Transaction(this.#file.latest(), this.#name);
    return Promise.all(reads(new EmbeddedReader(() => snapshot)));
  }

  async *keys(): AsyncIterable<{ key: string; type: KeyType }[]> {
    let from: string | undefined;
    do {
      const { keys, cursor } = Collection.list(this.#file.latest(), from);
      if (keys.length > 0) yield keys;
      from = cursor;
    } while (from !== undefined);
  }

  async commit(
    writes: readonly Write[],
    guard: Guard,
    options: { announce?: boolean } = {},
  ): Promise<boolean> {
    checkWrites(writes);
    return this.#file.write((tree) => {
      const transaction = new Transaction(tree, this.#name);
      if (!holds(transaction, guard)) return false;
      for (const write of writes) apply(transaction, write);
      transaction.save();
      if (options.announce) advanceCounter(tree, 'announcements');
      return true;
    });
  }

  async watch(listener: () => void): Promise<() => void> {
    const announcements = (): number => readCounter(this.#file.latest(), 'announcements');
    let seen = announcements();
    const timer = setInterval(() => {
      const before = seen;
      seen = announcements();
      if (seen !== before) listener();
    }, WATCH_INTERVAL_MS);
    this.#watchers.add(timer);
    return () => {
      clearInterval(timer);
      this.#watchers.delete(timer);
    };
  }

  async close(): Promise<void> {
    for (const timer of this.#watchers) clearInterval(timer);
    await this.#file.close();
  }
}
