/**
 * A zip archive lists its files at its end, and only that list can be trusted for their sizes, their
 * times and that none is missing. So one from a pipe, a URL or another archive is saved first.
 */
import { randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../../core/errors.ts';
import { bytesOf, Unreadable, type Source } from '../input/source.ts';

/** The source's own file, or a copy that has no name, and so is gone however the process ends. */
export async function seekable(source: Source, signal: AbortSignal): Promise<FileHandle> {
  if (source.path !== undefined) return open(source.path);
  const path = join(tmpdir(), `tailrace-${randomUUID()}`);
  let copy: FileHandle | undefined;
  try {
    copy = await open(path, 'wx+', 0o600);
    await unlink(path);
    for await (const chunk of bytesOf(source, signal, () => {})) await copy.appendFile(chunk);
    return copy;
  } catch (error) {
    await copy?.close();
    if (error instanceof Unreadable) throw error;
    throw new Unreadable(
      `cannot save the archive to read it (${messageOf(error)}); point TMPDIR at a disk with room`,
    );
  }
}
