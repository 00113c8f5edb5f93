/** Several files as one zip, compressed only as fast as it is read. */
import { Zip, ZipDeflate } from 'fflate';
import { Failure } from '../../core/errors.ts';
import type { Text } from '../../core/queries/export.ts';

/** Sizes and offsets have 32 bits, and fflate does not write Zip64. */
const MAX_BYTES = 2 ** 32 - 2 ** 24;

export async function* zipOf(files: Record<string, Text>): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let zipped = 0;
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    zipped += bytes.length;
    ready.push(bytes);
  });

  for (const [name, text] of Object.entries(files)) {
    const entry = new ZipDeflate(name, { level: 1 });
    let size = 0;
    zip.add(entry);
    for await (const piece of text) {
      const bytes = Buffer.from(piece);
      if (Math.max(zipped, (size += bytes.length)) > MAX_BYTES) {
        throw new Failure('this is too large for a zip; use `tailrace export`');
      }
      entry.push(bytes);
      yield Buffer.concat(ready.splice(0));
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield Buffer.concat(ready);
}
