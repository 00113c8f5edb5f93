/**
 * One key, within one transaction. Most keys are a few short texts, and those are packed into the
 * key's directory row, so that changing them all costs one read and one write. A key that outgrows
 * that, holds bytes or has scores gets a number and a table of its own, and never moves back.
 */
import type { KeyType } from '../store.ts';
import { advanceCounter } from './counters.ts';
import { Ranking } from './ranking.ts';
import { Table, type Tree } from './table.ts';

type Value = string | Buffer;

type DirectoryRow =
  | [type: KeyType, packed: [name: string, value: string][]]
  | [type: KeyType, number: number, size: number];

const PACKED_ENTRIES = 32;
const PACKED_LENGTH = 256;

export class Collection {
  /** Meaningless while the key is empty. */
  type: KeyType = 'hash';

  readonly #directory: Table;
  readonly #key: string;
  readonly #packed = new Map<string, string>();
  #own?: { number: number; size: number; entries: Table };
  #changed = false;

  constructor(tree: Tree, key: string) {
    this.#directory = Table.of(tree, 'd');
    this.#key = key;
    const stored = this.#directory.get(key);
    if (!stored) return;
    const row = JSON.parse(stored.toString()) as DirectoryRow;
    this.type = row[0];
    if (row.length === 2) for (const [name, value] of row[1]) this.#packed.set(name, value);
    else this.#own = { number: row[1], size: row[2], entries: Table.of(tree, 'e', row[1]) };
  }

  static list(
    tree: Tree,
    from?: string,
  ): { keys: { key: string; type: KeyType }[]; cursor?: string } {
    const { rows, cursor } = Table.of(tree, 'd').page(from);
    const typeIn = (row: Buffer): KeyType => (JSON.parse(row.toString()) as DirectoryRow)[0];
    return {
      keys: rows.map(({ name, payload }) => ({ key: name, type: typeIn(payload) })),
      cursor,
    };
  }

  get size(): number {
    return this.#own?.size ?? this.#packed.size;
  }

  /** Absent while a sorted set is empty. */
  get ranking(): Ranking | undefined {
    return this.#own && new Ranking(Table.of(this.#directory.tree, 'r', this.#own.number));
  }

  get(name: string): Value | undefined {
    return this.#own ? this.#own.entries.get(name) : this.#packed.get(name.toWellFormed());
  }

  score(member: string): number | undefined {
    return this.#own?.entries.get(member)?.readDoubleBE();
  }

  page(from?: string): { rows: { name: string; payload: Value }[]; cursor?: string } {
    if (this.#own) return this.#own.entries.page(from);
    return { rows: Array.from(this.#packed, ([name, payload]) => ({ name, payload })) };
  }

  set(name: string, value: Value): void {
    if (!this.#own && typeof value === 'string' && name.length + value.length <= PACKED_LENGTH) {
      this.#packed.set(name.toWellFormed(), value.toWellFormed());
      this.#changed = true;
      if (this.#packed.size > PACKED_ENTRIES) this.#unpack();
    } else {
      const bytes = typeof value === 'string' ? Buffer.from(value) : value;
      this.#put(name, bytes, !this.#unpack().entries.has(name));
    }
  }

  /** Gives a member the score that `next` makes of its present one; none removes it. */
  rescore(member: string, next: (score: number | undefined) => number | undefined): void {
    const before = this.score(member);
    const after = next(before);
    if (after === before) return;
    if (before !== undefined) this.ranking?.remove(member, before);
    if (after === undefined) return this.remove(member);
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeDoubleBE(after === 0 ? 0 : after);
    this.#put(member, bytes, before === undefined);
    this.ranking?.add(member, after);
  }

  remove(name: string): void {
    if (!this.#own) {
      if (this.#packed.delete(name.toWellFormed())) this.#changed = true;
    } else if (this.#own.entries.remove(name)) {
      this.#own.size--;
      this.#changed = true;
    }
  }

  clear(): void {
    this.#changed ||= this.size > 0;
    this.ranking?.clear();
    this.#own?.entries.clear();
    this.#own = undefined;
    this.#packed.clear();
  }

  /** Takes an empty key for this type. */
  become(type: KeyType): void {
    this.type = type;
    this.#own = undefined;
  }

  /** Must follow any change, before the transaction ends. */
  save(): void {
    if (!this.#changed) return;
    if (this.size === 0) return void this.#directory.remove(this.#key);
    const row: DirectoryRow = this.#own
      ? [this.type, this.#own.number, this.#own.size]
      : [this.type, [...this.#packed]];
    this.#directory.put(this.#key, Buffer.from(JSON.stringify(row)));
  }

  #put(name: string, value: Buffer, isNew: boolean): void {
    const own = this.#unpack();
    own.entries.put(name, value);
    if (!isNew) return;
    own.size++;
    this.#changed = true;
  }

  #unpack(): { size: number; entries: Table } {
    if (this.#own) return this.#own;
    const { tree } = this.#directory;
    const number = advanceCounter(tree, 'keys');
    this.#own = { number, size: this.#packed.size, entries: Table.of(tree, 'e', number) };
    for (const [name, value] of this.#packed) this.#own.entries.put(name, Buffer.from(value));
    this.#packed.clear();
    this.#changed = true;
    return this.#own;
  }
}
