import { createReadStream } from 'node:fs';
import { Failure, messageOf, UsageError } from '../core/errors.ts';

const MAX_MEBIBYTES = 16;

/** The lines of a small file that are not blank. The path `-` is standard input. */
export async function readLines(path: string): Promise<string[]> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      chunks.push(chunk as Buffer);
      if ((bytes += (chunk as Buffer).length) > MAX_MEBIBYTES * 2 ** 20) break;
    }
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new Failure(
      `cannot read ${path}: ${missing ? 'there is no such file' : messageOf(error)}`,
    );
  }
  if (bytes > MAX_MEBIBYTES * 2 ** 20) {
    throw new UsageError(`${path} is larger than ${MAX_MEBIBYTES} MiB; split it`);
  }
  const text = new TextDecoder().decode(Buffer.concat(chunks));
  return text.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
}
