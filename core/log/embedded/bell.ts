/**
 * Wakes waiting readers in every process. lmdb has no notification, so a writer touches a file
 * after each commit and readers watch it. Readers also wake by the clock, which covers a writer
 * that died before ringing and a file system that reports no changes.
 */
import { closeSync, constants, type FSWatcher, openSync, watch, writeSync } from 'node:fs';

const WATCHED_POLL_MS = 2000;
const UNWATCHED_POLL_MS = 20;

export class Bell {
  readonly #path: string;
  readonly #file: number;
  readonly #sleepers = new Set<() => void>();
  /** Undefined until a reader needs it, and null where watching failed. */
  #watcher: FSWatcher | null | undefined;

  constructor(path: string) {
    this.#path = path;
    this.#file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  }

  ring(): void {
    this.#wake();
    try {
      writeSync(this.#file, '\n', 0);
    } catch {
      // The commit stands, and other processes find it at their next poll.
    }
  }

  /** Call before looking for records, so that none can slip in between the look and the sleep. */
  listen(): void {
    if (this.#watcher !== undefined) return;
    try {
      this.#watcher = watch(this.#path, { persistent: false }, () => this.#wake());
      this.#watcher.on('error', () => (this.#watcher = null));
    } catch {
      this.#watcher = null;
    }
  }

  /** Resolves when there may be news, and after `ms` at the latest. */
  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#sleepers.delete(wake);
        resolve();
      };
      const pollMs = this.#watcher ? WATCHED_POLL_MS : UNWATCHED_POLL_MS;
      const timer = setTimeout(wake, Math.min(ms, pollMs));
      this.#sleepers.add(wake);
    });
  }

  close(): void {
    this.#watcher?.close();
    closeSync(this.#file);
    this.#wake();
  }

  #wake(): void {
    for (const wake of this.#sleepers) wake();
  }
}
