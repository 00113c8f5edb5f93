/** The keys under one hash tag, which Redis Cluster keeps on one node. */
import { checkWrites } from '../check-writes.ts';
import { damaged } from '../damage.ts';
import { ReadOnly } from '../read-only.ts';
import type { Guard, Keyspace, KeyType, Reader, Write } from '../store.ts';
import { listen } from './announcements.ts';
import { CommitPlan } from './commit-plan.ts';
import { Denied, WrongType } from './failures.ts';
import type { Command, RedisConnection } from './redis-connection.ts';
import { RedisReader } from './redis-reader.ts';
import { COMMIT, REPAIR } from './scripts.ts';
import { readSnapshot } from './snapshot.ts';

export class RedisKeyspace extends RedisReader implements Keyspace {
  /** A millisecond or two of work, since Redis serves no reader meanwhile. */
  readonly commitSize = 1000;
  readonly #connection: RedisConnection;
  readonly #name: string;
  readonly #prefix: string;
  readonly #channel: string;
  readonly #watchers = new Set<() => void>();

  constructor(connection: RedisConnection, namespace: string, name: string) {
    const prefix = `${namespace}:{${name}}:`;
    super(prefix, (command) => connection.send(command).catch((error) => blame(name, error)));
    this.#connection = connection;
    this.#name = name;
    this.#prefix = prefix;
    this.#channel = `${prefix}commits`;
  }

  async together<T extends readonly Promise<unknown>[] | []>(
    reads: (snapshot: Reader) => T,
  ): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
    const commands: Command[] = [];
    let replies: Promise<unknown[]> | undefined;
    const snapshot = new RedisReader(this.#prefix, async (command) => {
      const index = commands.push(command) - 1;
      replies ??= Promise.resolve()
        .then(() => this.#connection.use((client) => readSnapshot(client, commands)))
        .catch((error) => blame(this.#name, error));
      return (await replies)[index];
    });
    return Promise.all(reads(snapshot));
  }

  /** A key of a type that we never write is listed as a hash, so that a rebuild removes it. */
  async *keys(): AsyncIterable<{ key: string; type: KeyType }[]> {
    const pattern = `${this.#prefix.replace(/[\\*?[\]]/g, '\\$&')}*`;
    for (const node of await this.#connection.primaries()) {
      let cursor = '0';
      do {
        let keys: string[];
        [cursor, keys] = await this.#connection.use(() =>
          node.scan(cursor, 'MATCH', pattern, 'COUNT', 2000),
        );
        const types = await Promise.all(keys.map((key) => this.#connection.send(['TYPE', [key]])));
        const page = types.map(String).flatMap((found, i) => {
          const type: KeyType = found === 'set' || found === 'zset' ? found : 'hash';
          return found === 'none' ? [] : { key: keys[i]!.slice(this.#prefix.length), type };
        });
        if (page.length > 0) yield page;
      } while (cursor !== '0');
    }
  }

  async commit(
    writes: readonly Write[],
    guard: Guard,
    options: { announce?: boolean } = {},
  ): Promise<boolean> {
    checkWrites(writes);
    const plan = new CommitPlan(this.#name, writes, guard);
    const keys = plan.keys.map((key) => this.#prefix + key);
    const json = plan.json(options.announce ? this.#channel : undefined);
    const script = plan.repair ? REPAIR : COMMIT;
    const reply = await this.#connection
      .send(['EVAL', [script, String(keys.length), ...keys, json, Buffer.concat(plan.blobs)]])
      .catch((error) => (error instanceof Denied ? ['denied'] : blame(this.#name, error)));

    const [outcome, detail, found] = (reply as unknown[]).map(String);
    switch (outcome) {
      case 'done':
        return true;
      case 'refused':
        return false;
      case 'denied':
        throw new ReadOnly(
          `this user of Redis at ${this.#connection.place} may not write ${this.#prefix}*; use one that may`,
        );
      case 'type': {
        const index = Number(detail) - 1;
        throw damaged(this.#name, `${keys[index]} is a ${found}, not a ${plan.needs[index]}`);
      }
      default:
        throw damaged(this.#name, `a commit stopped midway (${detail})`);
    }
  }

  async watch(listener: () => void): Promise<() => void> {
    const stop = await listen(this.#connection, this.#channel, listener);
    if (this.#connection.closed) stop();
    this.#watchers.add(stop);
    return () => {
      if (this.#watchers.delete(stop)) stop();
    };
  }

  stopWatching(): void {
    for (const stop of this.#watchers) stop();
    this.#watchers.clear();
  }
}

function blame(keyspace: string, error: unknown): never {
  throw error instanceof WrongType ? damaged(keyspace, error.message) : error;
}
