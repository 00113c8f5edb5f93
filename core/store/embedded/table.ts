/**
 * A keyspace's file is one lmdb tree, divided into tables by key prefix:
 *
 *     c NAME              a counter
 *     d KEY               the directory: a key's type, with its contents or its number and size
 *     e NUMBER NAME       a field's value, a set's member, or a member's score
 *     r NUMBER SCORE NAME a sorted set's members, best first
 */
import type { RootDatabase } from 'lmdb';
import { keyOf, nameIn, payloadIn, valueOf } from './names.ts';

export type Tree = RootDatabase<Buffer, Buffer>;

export interface Page {
  rows: { name: string; payload: Buffer }[];
  cursor?: string;
}

const PAGE_ROWS = 1000;
const PAGE_BYTES = 4 << 20;

/** Names and their payloads. Writes belong inside a transaction. */
export class Table {
  readonly tree: Tree;
  readonly prefix: Buffer;

  constructor(tree: Tree, prefix: Buffer) {
    this.tree = tree;
    this.prefix = prefix;
  }

  static of(tree: Tree, letter: 'c' | 'd' | 'e' | 'r', number = 0): Table {
    const prefix = Buffer.allocUnsafe(number ? 7 : 1);
    prefix[0] = letter.charCodeAt(0);
    if (number) prefix.writeUIntBE(number, 1, 6);
    return new Table(tree, prefix);
  }

  /** Sorts after every key of this table: neither UTF-8 nor a score starts with these bytes. */
  get end(): Buffer {
    return Buffer.concat([this.prefix, Buffer.of(0xff, 0xff)]);
  }

  get(name: string): Buffer | undefined {
    const key = keyOf(this.prefix, name);
    const value = this.tree.getBinary(key);
    return value && payloadIn(this.prefix, key, value);
  }

  has(name: string): boolean {
    return this.tree.doesExist(keyOf(this.prefix, name));
  }

  put(name: string, payload: Buffer): void {
    const key = keyOf(this.prefix, name);
    this.tree.putSync(key, valueOf(this.prefix, key, name, payload));
  }

  /** Whether it was there. */
  remove(name: string): boolean {
    return this.tree.removeSync(keyOf(this.prefix, name));
  }

  page(cursor?: string): Page {
    const start = Buffer.concat([this.prefix, Buffer.from(cursor ?? '', 'base64')]);
    const rows: Page['rows'] = [];
    let bytes = 0;
    for (const { key, value } of this.tree.getRange({ start, end: this.end })) {
      if (rows.length === PAGE_ROWS || bytes > PAGE_BYTES) {
        return { rows, cursor: key.toString('base64', this.prefix.length) };
      }
      const name = nameIn(this.prefix, key, value);
      rows.push({ name, payload: payloadIn(this.prefix, key, value) });
      bytes += value.length;
    }
    return { rows };
  }

  clear(): void {
    const range = { start: this.prefix, end: this.end, limit: PAGE_ROWS };
    for (;;) {
      const keys = [...this.tree.getKeys(range)];
      for (const key of keys) this.tree.removeSync(key);
      if (keys.length < PAGE_ROWS) return;
    }
  }
}
