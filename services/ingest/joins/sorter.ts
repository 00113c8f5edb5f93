/**
 * Sorts more lines than memory holds. Lines gather until they fill a run, which is sorted and
 * written to a temporary file; the runs are then merged. Input that fits one run never touches the
 * disk. Sorting reads and writes in sequence, where a table on disk would seek for every row.
 */
import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Failure, messageOf } from '../../../core/errors.ts';

/** What a line costs in memory beyond its characters, roughly. */
const LINE_OVERHEAD = 64;
const BLOCK_BYTES = 32 * 1024;
const WHOLE = { recursive: true, force: true };

/** Sorted lines, in blocks that are not empty. */
type Blocks = AsyncGenerator<string[], void>;

export class Sorter {
  readonly #runs: string[] = [];
  #lines: string[] = [];
  #size = 0;
  #folder: string | undefined;
  #files = 0;

  /** @param fanIn How many runs are merged at once. With `runSize`, it bounds the memory used. */
  constructor(
    private readonly runSize = 16 * 1024 * 1024,
    private readonly fanIn = 128,
  ) {}

  /** The line must not hold a line break. */
  add(line: string): void {
    this.#lines.push(line);
    this.#size += line.length + LINE_OVERHEAD;
    if (this.#size >= this.runSize) this.#spill();
  }

  /** Every line in order of code units, once. Gives empty blocks while it merges runs into runs. */
  async *sorted(): AsyncGenerator<string[], void> {
    if (this.#runs.length === 0) return yield this.#lines.splice(0).sort();
    if (this.#lines.length > 0) this.#spill();
    while (this.#runs.length > this.fanIn) {
      const count = Math.min(this.fanIn, this.#runs.length - this.fanIn + 1);
      const parts = this.#runs.splice(0, count);
      const path = this.#newRun();
      for await (const block of merge(parts.map(blocksIn))) {
        await writeFile(path, textOf(block), { flag: 'a' }).catch(noRoom);
        yield [];
      }
    }
    yield* merge(this.#runs.splice(0).map(blocksIn));
  }

  async close(): Promise<void> {
    if (this.#folder) await rm(this.#folder, WHOLE);
    process.off('exit', this.#abandon);
  }

  /** A second Ctrl-C ends the process without `close`, and the runs may fill a disk. */
  readonly #abandon = (): void => rmSync(this.#folder!, WHOLE);

  #spill(): void {
    try {
      writeFileSync(this.#newRun(), textOf(this.#lines.sort()));
    } catch (error) {
      noRoom(error);
    }
    this.#lines = [];
    this.#size = 0;
  }

  #newRun(): string {
    if (this.#folder === undefined) {
      this.#folder = mkdtempSync(join(tmpdir(), 'tailrace-sort-'));
      process.on('exit', this.#abandon);
    }
    const path = join(this.#folder, String(this.#files++));
    this.#runs.push(path);
    return path;
  }
}

/**
 * No line that is still unread sorts before the least of the blocks' last lines, so all up to that
 * one can go. The engine's sort finds the ordered stretches in them and merges those.
 */
async function* merge(runs: Blocks[]): Blocks {
  let heads = runs.map((run) => ({ run, block: [] as string[] }));
  try {
    for (;;) {
      for (const head of heads) {
        if (head.block.length === 0) head.block = (await head.run.next()).value ?? [];
      }
      heads = heads.filter(({ block }) => block.length > 0);
      if (heads.length === 0) return;
      const bound = heads.map(({ block }) => block.at(-1)!).reduce((a, b) => (a < b ? a : b));
      const ready: string[] = [];
      for (const { block } of heads) {
        const end = block.findIndex((line) => line > bound);
        for (const line of block.splice(0, end < 0 ? block.length : end)) ready.push(line);
      }
      yield ready.sort();
    }
  } finally {
    for (const run of runs) await run.return();
  }
}

/** Removes the file once it is read. */
async function* blocksIn(path: string): Blocks {
  let partial = '';
  for await (const text of createReadStream(path, {
    encoding: 'utf8',
    highWaterMark: BLOCK_BYTES,
  })) {
    const lines = (text as string).split('\n');
    lines[0] = partial + lines[0]!;
    partial = lines.pop()!;
    if (lines.length > 0) yield lines;
  }
  await rm(path);
}

function textOf(lines: string[]): string {
  return `${lines.join('\n')}\n`;
}

function noRoom(error: unknown): never {
  throw new Failure(
    `cannot write temporary files in ${tmpdir()} (${messageOf(error)}); set TMPDIR to a folder with room`,
  );
}
