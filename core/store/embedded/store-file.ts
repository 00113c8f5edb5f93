/**
 * An lmdb file, opened on first use. A commit's pages reach the disk before the page that points to
 * them is written, so a crash cannot corrupt the file. That last page is flushed only with the next
 * commit, which halves the waiting: a power cut may undo one commit, and the log replays it.
 */
import { constants } from 'node:os';
import { Failure, messageOf } from '../../errors.ts';
import { SharedFile } from '../../lmdb/shared-file.ts';
import type { Tree } from './table.ts';

/** Address space, not memory or disk. lmdb maps more when a file outgrows it. */
const MAP_BYTES = 2 ** 34;

/** lmdb reports a write that the disk cut short as EIO. */
const { ENOSPC, EDQUOT, EFBIG, EIO } = constants.errno;
const NO_ROOM = new Set([ENOSPC, EDQUOT, EFBIG, EIO]);

export class StoreFile {
  readonly #path: string;
  readonly #scratch: boolean;
  #file?: SharedFile<Buffer, Buffer>;
  #closed = false;

  constructor(path: string, scratch: boolean) {
    this.#path = path;
    this.#scratch = scratch;
  }

  /** The tree with everything that any process has committed, fixed until the next call or tick. */
  latest(): Tree {
    const { root } = this.#open();
    root.resetReadTxn();
    return root;
  }

  /** All of `change` is stored, or none if it throws. */
  write<T>(change: (tree: Tree) => T): T {
    const file = this.#open();
    try {
      return file.write(() => change(file.root));
    } catch (error) {
      const { code } = error as { code?: unknown };
      if (typeof code !== 'number') throw error;
      const remedy = NO_ROOM.has(code) ? '; is the disk full? Make room and run this again' : '';
      throw new Failure(`cannot write to ${this.#path} (${messageOf(error)})${remedy}`);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#file?.close();
  }

  #open(): SharedFile<Buffer, Buffer> {
    if (this.#closed) throw new Failure('the store is closed');
    try {
      return (this.#file ??= new SharedFile(this.#path, {
        encoding: 'binary',
        keyEncoding: 'binary',
        mapSize: MAP_BYTES,
        maxReaders: 1024,
        noMetaSync: true,
        noSync: this.#scratch,
      }));
    } catch (error) {
      throw new Failure(
        `cannot open ${this.#path} (${messageOf(error)}); check its permissions and the free space`,
      );
    }
  }
}
