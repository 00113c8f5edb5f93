/**
 * An lmdb file that processes may open, write and close at any time.
 *
 * lmdb 3.5 does not allow that by itself. Opening a file reads its last transaction's number and
 * then stores it in the shared lock table, holding no lock (`mdb_env_open2`), so a commit that
 * another process makes in between is undone. Opening must therefore exclude writing. The lock for
 * both is the write lock of a second, empty lmdb file: nothing is ever committed there, so nothing
 * can be undone, and the system frees it when its holder is killed.
 */
import { ABORT, type Key, type RootDatabase, type RootDatabaseOptions } from 'lmdb';
import { openFile } from './open-file.ts';
import { throughTurnstile } from './turnstile.ts';

/** Left to lmdb, these would be closed at exit without the turnstile. */
const unclosed = new Set<{ close(): Promise<void> }>();
process.once('exit', () => unclosed.forEach((file) => void file.close()));

export class SharedFile<V, K extends Key> {
  /** Write to it, and open its named databases, only inside `write`. */
  readonly root: RootDatabase<V, K>;
  readonly #gate: RootDatabase;
  readonly #path: string;

  constructor(path: string, options: RootDatabaseOptions) {
    this.#path = path;
    this.#gate = throughTurnstile(path, () => openFile(`${path}-gate`));
    try {
      this.root = this.#alone(() => openFile<V, K>(path, options));
    } catch (error) {
      void throughTurnstile(path, () => this.#gate.close());
      throw error;
    }
    unclosed.add(this);
  }

  /** All of `change` is stored, or none if it throws. */
  write<T>(change: () => T): T {
    return this.#alone(() => this.root.transactionSync(change));
  }

  /** With no asynchronous write to wait for, lmdb has closed a file by the time `close` returns. */
  async close(): Promise<void> {
    if (!unclosed.delete(this)) return;
    await Promise.all([
      this.#alone(() => this.root.close()),
      throughTurnstile(this.#path, () => this.#gate.close()),
    ]);
  }

  #alone<T>(action: () => T): T {
    let result!: T;
    this.#gate.transactionSync(() => {
      result = action();
      return ABORT;
    });
    return result;
  }
}
