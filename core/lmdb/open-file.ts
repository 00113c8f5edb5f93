/**
 * Opens an lmdb file so that a full disk is an error and no worse. Left to itself, lmdb maps a lock
 * table that has no blocks yet, and its first write there kills the process with SIGBUS. And a new
 * file whose header it could write only in part is taken for a damaged one from then on.
 */
import { appendFileSync, statSync, truncateSync } from 'node:fs';
import { type Key, open, type RootDatabase, type RootDatabaseOptions } from 'lmdb';

const DEFAULT_READERS = 126;
const BYTES_PER_READER = 64;
/** Two pages, of the smallest size. */
const HEADER_BYTES = 8192;

/** The caller keeps other processes from opening the file meanwhile. */
export function openFile<V, K extends Key>(
  path: string,
  options: RootDatabaseOptions = {},
): RootDatabase<V, K> {
  // A table in use is never this short. It must not be touched: closing it would drop our locks.
  const table = `${path}-lock`;
  const lacking = (options.maxReaders ?? DEFAULT_READERS) * BYTES_PER_READER - sizeOf(table);
  if (lacking > 0) appendFileSync(table, Buffer.alloc(lacking));

  const isNew = sizeOf(path) === 0;
  try {
    return open<V, K>(path, { ...options, noSubdir: true, overlappingSync: false });
  } catch (error) {
    const size = sizeOf(path);
    if (isNew && size > 0 && size < HEADER_BYTES) truncateSync(path);
    throw error;
  }
}

function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}
