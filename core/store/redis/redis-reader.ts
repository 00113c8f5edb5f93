/** The reads, each as one command that a user with no right to write may run. */
import type { Intersection, KeyType, Range, Reader, ScanPage, Scored } from '../store.ts';
import type { Command } from './redis-connection.ts';
import { INTERSECT, POSITION, TOP } from './scripts.ts';

const SIZE = { hash: 'HLEN', set: 'SCARD', zset: 'ZCARD' };
const SCAN = { hash: 'HSCAN', set: 'SSCAN', zset: 'ZSCAN' };

export class RedisReader implements Reader {
  readonly #prefix: string;
  readonly #send: (command: Command) => Promise<unknown>;

  /** Each read calls `send` before it first waits. */
  constructor(prefix: string, send: (command: Command) => Promise<unknown>) {
    this.#prefix = prefix;
    this.#send = send;
  }

  async hash(key: string): Promise<Map<string, string>> {
    const reply = await this.#ask<Buffer[]>('HGETALL', key);
    return new Map(pairs(reply, (name, value) => [name, value.toString()]));
  }

  async fields(key: string, names: readonly string[]): Promise<(string | null)[]> {
    return (await this.blobs(key, names)).map((value) => value?.toString() ?? null);
  }

  async blobs(key: string, names: readonly string[]): Promise<(Buffer | null)[]> {
    return names.length === 0 ? [] : this.#ask('HMGET', key, names);
  }

  async members(key: string): Promise<string[]> {
    return (await this.#ask<Buffer[]>('SMEMBERS', key)).map(String);
  }

  async contains(key: string, members: readonly string[]): Promise<boolean[]> {
    if (members.length === 0) return [];
    return (await this.#ask<number[]>('SMISMEMBER', key, members)).map(Boolean);
  }

  async intersect(sets: readonly string[], scoredBy: readonly string[]): Promise<Intersection> {
    if (sets.length === 0) return { members: [], scores: scoredBy.map(() => []) };
    const [members, ...scores] = await this.#run<[Buffer[], ...(Buffer | null)[][]]>(
      INTERSECT,
      [...sets, ...scoredBy],
      [String(sets.length)],
    );
    return { members: members.map(String), scores: scores.map(scoresIn) };
  }

  async scores(key: string, members: readonly string[]): Promise<(number | null)[]> {
    return members.length === 0 ? [] : scoresIn(await this.#ask('ZMSCORE', key, members));
  }

  async top(key: string, { offset = 0, limit = Infinity, above }: Range = {}): Promise<Scored[]> {
    const args = [
      offset,
      limit === Infinity ? -1 : limit,
      above === undefined ? '-inf' : `(${above}`,
    ];
    const parts = await this.#run<Buffer[][]>(TOP, [key], args.map(String));
    return parts
      .flatMap((part) => pairs(part, (member, score) => ({ member, score: scoreIn(score) })))
      .sort((a, b) => (a.score === b.score ? 0 : b.score - a.score));
  }

  countAbove(key: string, score: number): Promise<number> {
    return this.#ask('ZCOUNT', key, [`(${score}`, '+inf']);
  }

  position(key: string, member: string): Promise<number | null> {
    return this.#run(POSITION, [key], [member]);
  }

  size(key: string, type: KeyType): Promise<number> {
    return this.#ask(SIZE[type], key);
  }

  async scan(key: string, type: KeyType, from = '0'): Promise<ScanPage> {
    const [next, items] = await this.#ask<[Buffer, Buffer[]]>(SCAN[type], key, [
      from,
      'COUNT',
      '1000',
    ]);
    const entries =
      type === 'set'
        ? items.map((member) => ({ name: member.toString(), value: null }))
        : pairs(items, (name, value) => ({
            name,
            value: type === 'hash' ? value : scoreIn(value),
          }));
    const cursor = next.toString();
    return cursor === '0' ? { entries } : { entries, cursor };
  }

  #ask<T>(name: string, key: string, args: readonly string[] = []): Promise<T> {
    return this.#send([name, [this.#prefix + key, ...args]]) as Promise<T>;
  }

  #run<T>(script: string, keys: string[], args: string[]): Promise<T> {
    const whole = keys.map((key) => this.#prefix + key);
    return this.#send(['EVAL_RO', [script, String(keys.length), ...whole, ...args]]) as Promise<T>;
  }
}

function pairs<T>(flat: Buffer[], make: (name: string, value: Buffer) => T): T[] {
  return Array.from({ length: flat.length / 2 }, (_, i) =>
    make(flat[2 * i]!.toString(), flat[2 * i + 1]!),
  );
}

function scoreIn(reply: Buffer): number {
  return Number(reply.toString().replace('inf', 'Infinity'));
}

function scoresIn(replies: (Buffer | null)[]): (number | null)[] {
  return replies.map((reply) => reply && scoreIn(reply));
}
