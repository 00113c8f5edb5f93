/** Compression is known by its magic bytes, so a pipe or a misnamed file works too. */
import { finished } from 'node:stream/promises';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { allowanceFor, MAX_EXPANSION } from './expansion.ts';
import { withHead } from './head.ts';
import { Unreadable } from './source.ts';

/** Deflate expands at most 1,032 times, so one step never holds more than about 16 MiB. */
const STEP = 16 * 1024;

export async function* decompress(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let gunzip: Gunzip | undefined;
  let first = true;
  try {
    for await (const chunk of withHead(chunks, 2)) {
      if (first && isGzip(chunk)) gunzip = new Gunzip();
      first = false;
      if (!gunzip) yield chunk;
      else {
        for (let at = 0; at < chunk.length; at += STEP) {
          yield* gunzip.step(chunk.subarray(at, at + STEP));
        }
      }
    }
    if (gunzip) yield* gunzip.step(null);
  } finally {
    gunzip?.close();
  }
}

/** The first bytes that a gzip file holds, as far as its own first bytes show them. */
export function gunzippedStart(head: Buffer): Buffer | undefined {
  if (!isGzip(head)) return undefined;
  try {
    return gunzipSync(head.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    // `decompress` will say what is wrong with it.
    return undefined;
  }
}

function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Driven by hand: a piped zlib stream that fails discards the output it had not yet passed on. */
class Gunzip {
  readonly #output: Buffer[] = [];
  readonly #stream = createGunzip({ chunkSize: 64 * 1024 });
  #taken = 0;
  #given = 0;
  #failure: NodeJS.ErrnoException | undefined;
  #wake: () => void = () => {};
  readonly #ended = finished(this.#stream).catch((error: Error) => {
    this.#failure = error;
    this.#wake();
  });

  constructor() {
    this.#stream.on('data', (chunk: Buffer) => this.#output.push(chunk));
  }

  /** The output for these bytes, or for the end of the input. */
  async *step(bytes: Buffer | null): AsyncGenerator<Buffer> {
    if (bytes === null) {
      this.#stream.end();
      await this.#ended;
    } else {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#stream.write(bytes, () => resolve());
      });
    }
    this.#taken += bytes?.length ?? 0;
    for (const { length } of this.#output) this.#given += length;
    yield* this.#output.splice(0);
    if (this.#given > allowanceFor(this.#taken)) {
      throw new Unreadable(
        `the gzip data expands more than ${MAX_EXPANSION} times; if you trust it, gunzip it first`,
      );
    }
    if (this.#failure === undefined) return;
    const cut = this.#failure.code === 'Z_BUF_ERROR';
    const fault = cut ? 'is cut short' : `is damaged (${this.#failure.message})`;
    throw new Unreadable(`the gzip data ${fault}; fetch the file again and ingest it again`);
  }

  close(): void {
    this.#stream.destroy();
  }
}
