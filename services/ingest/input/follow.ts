/**
 * Following a file by its name. Rotation or truncation starts a new generation of it, which is read
 * as a file of its own: it has its own line numbers, and may have its own header and encoding.
 *
 * This polls, because change notifications miss network and container mounts.
 */
import { open, stat, type FileHandle } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Source } from './source.ts';

const POLL_INTERVAL = 50;
const CHUNK_SIZE = 64 * 1024;
/** Each read repeats this many bytes, which shows a file that was emptied and has grown again. */
const OVERLAP = 256;

/** Endless for a file. A pipe has one generation. */
export function* generationsOf(source: Source, signal: AbortSignal): Generator<Source> {
  if (source.size === null) {
    yield source;
    return;
  }
  while (!signal.aborted) {
    yield { ...source, modified: null, growing: true, open: () => tail(source.name, signal) };
  }
}

async function* tail(path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  const file = await open(path);
  try {
    let position = 0;
    let seen = Buffer.alloc(0);
    let replaced = false;
    for (;;) {
      signal.throwIfAborted();
      const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
      const { bytesRead } = await file.read(buffer, 0, CHUNK_SIZE, position - seen.length);
      const bytes = buffer.subarray(0, bytesRead);
      if (!bytes.subarray(0, seen.length).equals(seen)) return;
      const fresh = bytes.subarray(seen.length);
      if (fresh.length > 0) {
        position += fresh.length;
        seen = bytes.subarray(-OVERLAP);
        yield fresh;
      } else if (replaced) {
        return;
      } else {
        // One more read follows a rotation, for what was written just before it.
        replaced = await isReplaced(file, path);
        await sleep(POLL_INTERVAL, undefined, { signal });
      }
    }
  } finally {
    await file.close();
  }
}

/** A writer keeps to the old file until it reopens, so an empty successor does not count yet. */
async function isReplaced(file: FileHandle, path: string): Promise<boolean> {
  const [held, named] = await Promise.all([file.stat(), stat(path).catch(() => undefined)]);
  return (
    named !== undefined && named.size > 0 && (named.ino !== held.ino || named.dev !== held.dev)
  );
}
