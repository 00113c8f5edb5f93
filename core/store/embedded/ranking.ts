/**
 * A sorted set's members in the order that `top` gives them. A score is written so that its bytes
 * sort highest first, and the member follows it, so a page is one walk from the table's start.
 */
import { compareText } from '../order.ts';
import type { Range, Scored } from '../store.ts';
import { keyOf, nameIn, stemOf } from './names.ts';
import { Table } from './table.ts';

const NOTHING = Buffer.alloc(0);

export class Ranking {
  readonly #table: Table;

  constructor(table: Table) {
    this.#table = table;
  }

  add(member: string, score: number): void {
    this.#tiedAt(score).put(member, NOTHING);
  }

  remove(member: string, score: number): void {
    this.#tiedAt(score).remove(member);
  }

  /** Linear in the answer, though lmdb counts without leaving native code. */
  countAbove(score: number): number {
    return this.#table.tree.getKeysCount(this.#above(score));
  }

  /** Linear too. Long members with the same stem are compared whole. */
  countBefore(member: string, score: number): number {
    const { tree, prefix } = this.#table;
    const tie = this.#tiedAt(score).prefix;
    const key = keyOf(tie, member);
    const stem = stemOf(tie, key);
    let count = tree.getKeysCount({ start: prefix, end: stem ?? key });
    for (const other of stem ? tree.getRange({ start: stem }) : []) {
      if (!other.key.subarray(0, stem!.length).equals(stem!)) break;
      if (compareText(nameIn(tie, other.key, other.value), member) < 0) count++;
    }
    return count;
  }

  top({ offset = 0, limit = Infinity, above }: Range): Scored[] {
    const { tree, prefix } = this.#table;
    const page: Scored[] = [];
    let skipped = 0;
    // Long members with one stem lie together, but in the order of their digests.
    let run: Scored[] = [];
    let runStem: Buffer | undefined;
    const endRun = (): void => {
      run.sort((a, b) => Buffer.compare(Buffer.from(a.member), Buffer.from(b.member)));
      for (const scored of run) if (skipped++ >= offset && page.length < limit) page.push(scored);
      run = [];
    };

    for (const { key, value } of tree.getRange(this.#above(above))) {
      const tie = key.subarray(0, prefix.length + 8);
      const stem = stemOf(tie, key);
      if (!stem || !runStem?.equals(stem)) endRun();
      if (page.length >= limit) break;
      runStem = stem;
      const score = flipUnlessNegative(Buffer.from(tie.subarray(-8)), 0).readDoubleBE();
      run.push({ member: nameIn(tie, key, value), score });
    }
    endRun();
    return page;
  }

  clear(): void {
    this.#table.clear();
  }

  #above(score: number | undefined): { start: Buffer; end: Buffer } {
    const end = score === undefined ? this.#table.end : this.#tiedAt(score).prefix;
    return { start: this.#table.prefix, end };
  }

  #tiedAt(score: number): Table {
    const { tree, prefix } = this.#table;
    const bytes = Buffer.allocUnsafe(prefix.length + 8);
    bytes.set(prefix);
    bytes.writeDoubleBE(score === 0 ? 0 : score, prefix.length);
    return new Table(tree, flipUnlessNegative(bytes, prefix.length));
  }
}

/** Its own inverse. Negative doubles already sort highest first, and after all the others. */
function flipUnlessNegative(bytes: Buffer, at: number): Buffer {
  const high = bytes.readInt32BE(at);
  if (high >= 0) {
    bytes.writeInt32BE(high ^ 0x7fffffff, at);
    bytes.writeInt32BE(~bytes.readInt32BE(at + 4), at + 4);
  }
  return bytes;
}
