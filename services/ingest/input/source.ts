/** Where bytes come from. Later stages know a source only by this description. */
import { createReadStream, lstatSync, readFileSync, type Stats } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { addAbortSignal, type Readable } from 'node:stream';
import { Failure, messageOf } from '../../../core/errors.ts';
import { isUrl, sourceAtUrl } from './download.ts';

export interface Source {
  /** As messages and rejects show it. */
  readonly name: string;
  /** Hints at what it holds, where the end of its name does not. */
  readonly label?: string;
  /** Only for a regular file. */
  readonly path?: string | undefined;
  /** The text of a small file in the same folder, such as a DTD. */
  readonly companion?: (name: string) => string | undefined;
  /** Null for a pipe or URL. */
  readonly size: number | null;
  /** The time of its undated events. Null for a live source, whose events date from their reading. */
  readonly modified: number | null;
  /** It was found rather than named, so it need not hold events. */
  readonly inFolder: boolean;
  /** It is still being written, so a last line without its line end may be half a row. */
  readonly growing?: boolean;
  open(signal: AbortSignal): AsyncIterable<Buffer>;
}

export const MAX_COMPANION_BYTES = 1024 * 1024;

/** A source that cannot be read, or not to its end. Other sources are not affected. */
export class Unreadable extends Failure {}

export async function sourcesAt(path: string, stdin?: NodeJS.ReadableStream): Promise<Source[]> {
  if (isUrl(path)) return [sourceAtUrl(path)];
  if (path === '-') {
    const open = (signal: AbortSignal): Readable =>
      addAbortSignal(signal, (stdin ?? process.stdin) as Readable);
    return [{ name: 'stdin', size: null, modified: null, inFolder: false, open }];
  }
  try {
    const stats = await stat(path);
    return stats.isDirectory() ? await filesIn(path, new Set()) : [fileAt(path, stats, false)];
  } catch (error) {
    throw new Failure(`cannot read ${path}: ${causeOf(error)}`);
  }
}

/** The source's bytes. Throws `Unreadable` for any fault of the source's own. */
export async function* bytesOf(
  source: Source,
  signal: AbortSignal,
  onBytes: (count: number) => void,
): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of source.open(signal)) {
      onBytes(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw signal.aborted ? error : new Unreadable(causeOf(error));
  }
}

/** Depth first and by name, whatever the locale. Hidden entries and dead links are left out. */
async function filesIn(folder: string, visited: Set<string>): Promise<Source[]> {
  const real = await realpath(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const files: Source[][] = [];
  for (const name of (await readdir(folder)).sort()) {
    if (name.startsWith('.')) continue;
    const path = join(folder, name);
    const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
    if (stats?.isDirectory()) files.push(await filesIn(path, visited));
    else if (stats?.isFile()) files.push([fileAt(path, stats, true)]);
  }
  return files.flat();
}

function fileAt(path: string, stats: Stats, inFolder: boolean): Source {
  return {
    name: path,
    path: stats.isFile() ? path : undefined,
    companion: (name) => smallFileAt(join(dirname(path), name)),
    size: stats.isFile() ? stats.size : null,
    modified: stats.isFile() ? Math.floor(stats.mtimeMs) : null,
    inFolder,
    open: (signal) => addAbortSignal(signal, createReadStream(path)),
  };
}

/** Only a regular file counts, since a link could lead out of the folder. */
function smallFileAt(path: string): string | undefined {
  try {
    const stats = lstatSync(path);
    if (stats.isFile() && stats.size <= MAX_COMPANION_BYTES) return readFileSync(path, 'utf8');
  } catch {
    // It is as good as missing.
  }
  return undefined;
}

function causeOf(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' ? 'there is no such file or folder' : messageOf(error);
}
