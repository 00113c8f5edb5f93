/** The reads. Each runs to its end at once, in the transaction that `begin` hands it. */
import type { Intersection, KeyType, Range, Reader, ScanPage, Scored } from '../store.ts';
import type { Collection } from './collection.ts';
import type { Transaction } from './transaction.ts';

export class EmbeddedReader implements Reader {
  readonly #begin: () => Transaction;

  constructor(begin: () => Transaction) {
    this.#begin = begin;
  }

  async hash(key: string): Promise<Map<string, string>> {
    const rows = rowsOf(this.#begin().open(key, 'hash'));
    return new Map(rows.map(({ name, payload }) => [name, payload.toString()]));
  }

  async fields(key: string, names: readonly string[]): Promise<(string | null)[]> {
    const hash = this.#begin().open(key, 'hash');
    return names.map((name) => hash.get(name)?.toString() ?? null);
  }

  async blobs(key: string, names: readonly string[]): Promise<(Buffer | null)[]> {
    const hash = this.#begin().open(key, 'hash');
    return names.map((name) => hash.get(name)).map((v) => (v === undefined ? null : bytesOf(v)));
  }

  async members(key: string): Promise<string[]> {
    return rowsOf(this.#begin().open(key, 'set')).map(({ name }) => name);
  }

  async contains(key: string, members: readonly string[]): Promise<boolean[]> {
    const set = this.#begin().open(key, 'set');
    return members.map((member) => set.get(member) !== undefined);
  }

  async intersect(sets: readonly string[], scoredBy: readonly string[]): Promise<Intersection> {
    const transaction = this.#begin();
    const [smallest, ...others] = sets
      .map((key) => transaction.open(key, 'set'))
      .sort((a, b) => a.size - b.size);
    const members = (smallest ? rowsOf(smallest) : [])
      .map(({ name }) => name)
      .filter((member) => others.every((set) => set.get(member) !== undefined));
    const scores = scoredBy.map((key) => scoresIn(transaction.open(key, 'zset'), members));
    return { members, scores };
  }

  async scores(key: string, members: readonly string[]): Promise<(number | null)[]> {
    return scoresIn(this.#begin().open(key, 'zset'), members);
  }

  async top(key: string, range: Range = {}): Promise<Scored[]> {
    return this.#begin().open(key, 'zset').ranking?.top(range) ?? [];
  }

  async countAbove(key: string, score: number): Promise<number> {
    return this.#begin().open(key, 'zset').ranking?.countAbove(score) ?? 0;
  }

  async position(key: string, member: string): Promise<number | null> {
    const zset = this.#begin().open(key, 'zset');
    const score = zset.score(member);
    return score === undefined ? null : zset.ranking!.countBefore(member, score);
  }

  async size(key: string, type: KeyType): Promise<number> {
    return this.#begin().open(key, type).size;
  }

  async scan(key: string, type: KeyType, from?: string): Promise<ScanPage> {
    const { rows, cursor } = this.#begin().open(key, type).page(from);
    const entries = rows.map(({ name, payload }) => {
      if (type === 'set') return { name, value: null };
      return { name, value: type === 'hash' ? bytesOf(payload) : bytesOf(payload).readDoubleBE() };
    });
    return cursor === undefined ? { entries } : { entries, cursor };
  }
}

function rowsOf(collection: Collection): { name: string; payload: string | Buffer }[] {
  let page = collection.page();
  const { rows } = page;
  while (page.cursor !== undefined) {
    page = collection.page(page.cursor);
    rows.push(...page.rows);
  }
  return rows;
}

function scoresIn(zset: Collection, members: readonly string[]): (number | null)[] {
  return members.map((member) => zset.score(member) ?? null);
}

function bytesOf(value: string | Buffer): Buffer {
  return typeof value === 'string' ? Buffer.from(value) : value;
}
