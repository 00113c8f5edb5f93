/** An archive's files as sources, just as the folder would give them if it were unzipped. */
import { posix } from 'node:path';
import { text } from 'node:stream/consumers';
import { Empty } from '../formats/format.ts';
import { MAX_COMPANION_BYTES, type Source } from '../input/source.ts';
import type { Zip, ZipMember } from './zip.ts';

/** Hidden entries, and the folder in which macOS keeps its notes on each file. */
const HIDDEN = /(?:^|\/)(?:\.[^./]|__MACOSX\/)/;
const MAX_DTDS = 16;

export async function membersOf(zip: Zip, archive: Source): Promise<Source[]> {
  const files = zip.files.filter(({ name }) => !HIDDEN.test(name)).sort(depthFirst);
  if (files.length === 0) throw new Empty('the archive holds no files', 'leave it out');
  const dtds = await dtdsAmong(files);
  return files.map(({ name, size, modified, bytes }) => ({
    name: `${archive.name}/${name}`,
    size,
    modified,
    // Whoever names an archive of one file has named that file.
    inFolder: archive.inFolder || files.length > 1,
    companion: (other) => dtds.get(posix.join(posix.dirname(name), other)),
    open: bytes,
  }));
}

/** Readers are synchronous, so the only companions that they ask for are read ahead. */
async function dtdsAmong(files: readonly ZipMember[]): Promise<Map<string, string>> {
  const dtds = new Map<string, string>();
  for (const { name, size, bytes } of files) {
    if (!/\.dtd$/i.test(name) || size > MAX_COMPANION_BYTES || dtds.size === MAX_DTDS) continue;
    dtds.set(posix.normalize(name), await text(bytes()));
  }
  return dtds;
}

function depthFirst(a: ZipMember, b: ZipMember): number {
  const [first, second] = [a.name.replaceAll('/', '\0'), b.name.replaceAll('/', '\0')];
  return first < second ? -1 : Number(first > second);
}
