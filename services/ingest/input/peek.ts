/** A look at a source's first bytes that costs its reader none of them. */
import { withHead } from './head.ts';
import type { Source } from './source.ts';

/**
 * `head` has at least `length` bytes if the source has. A fault is left for the reader to meet.
 * Read the `source` that comes back, since a pipe or download cannot start again.
 */
export async function peek(
  source: Source,
  length: number,
  signal: AbortSignal,
): Promise<{ head: Buffer; source: Source }> {
  const chunks = withHead(source.open(signal), length);
  const first = chunks.next();
  const head =
    (await first.then(({ value }) => value as Buffer | undefined).catch(() => {})) ??
    Buffer.alloc(0);
  if (source.size !== null) {
    await chunks.return(undefined);
    return { head, source };
  }
  async function* open(): AsyncGenerator<Buffer> {
    try {
      if (!(await first).done) yield head;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return { head, source: { ...source, open } };
}
