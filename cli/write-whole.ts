/** Writes under a temporary name beside the target and then renames, so no one sees half a file. */
import { createWriteStream } from 'node:fs';
import { lstat, mkdir, mkdtemp, readdir, realpath, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Failure, messageOf } from '../core/errors.ts';
import type { Content, Text } from '../core/queries/export.ts';

/** Replaces a file, or a folder that holds only files of the same names. `-` is standard output. */
export async function writeWhole(
  path: string,
  content: Content,
  signal: AbortSignal,
): Promise<void> {
  if (path === '-') {
    if ('folder' in content) throw new Failure('this format is several files; give --out a folder');
    return pipeline(content.file, process.stdout, { end: false, signal }).catch(
      (error: unknown) => {
        if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
      },
    );
  }
  let scratch: string | undefined;
  try {
    const target = await realpath(path).catch(() => resolve(path));
    const replacesFolder = await checkReplaceable(target, content);
    scratch = await mkdtemp(join(dirname(target), '.tailrace-export-'));
    const [draft, former] = [join(scratch, 'new'), join(scratch, 'old')];
    if ('file' in content) await writeFile(draft, content.file, signal);
    else {
      await mkdir(draft);
      for (const [name, text] of Object.entries<Text>(content.folder)) {
        await writeFile(join(draft, name), text, signal);
      }
    }
    if (replacesFolder) await rename(target, former);
    await rename(draft, target);
  } catch (error) {
    throw new Failure(`cannot write ${path}: ${signal.aborted ? 'interrupted' : causeOf(error)}`);
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}

function writeFile(path: string, text: Text, signal: AbortSignal): Promise<void> {
  return pipeline(text, createWriteStream(path, { flush: true }), { signal });
}

/** Returns whether the target is a folder. */
async function checkReplaceable(target: string, content: Content): Promise<boolean> {
  const found = await lstat(target).catch(() => undefined);
  if (!found) return false;
  if ('file' in content) {
    if (found.isFile()) return false;
    throw new Failure('it is not a plain file; name one, or - for standard output');
  }
  if (!found.isDirectory()) throw new Failure('it is a file, and this format needs a folder');
  const other = (await readdir(target)).find((name) => !Object.hasOwn(content.folder, name));
  if (other === undefined) return true;
  throw new Failure(`it holds ${other}, which is no part of this export; give --out a new folder`);
}

function causeOf(error: unknown): string {
  const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
  return isMissing ? 'its folder does not exist' : messageOf(error);
}
