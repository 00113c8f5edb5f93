/**
 * Turns writes into the arguments of commit.lua. Text travels in one JSON argument, since the client
 * spends about a microsecond on each argument of its own. Numbers that Redis will read go as text,
 * because Lua rounds what it prints.
 */
import { damaged } from '../damage.ts';
import { numberText } from '../number-text.ts';
import type { Guard, KeyType, Write } from '../store.ts';

/** Lua's `unpack` gives at most 8,000 values. */
const NAMES_PER_STEP = 1000;

export class CommitPlan {
  /** Relative, in the order of KEYS. */
  readonly keys: string[] = [];
  /** The type that each key must have beforehand; none for one that is removed first. */
  readonly needs: (KeyType | undefined)[] = [];
  readonly blobs: Buffer[] = [];
  /** Whether it only removes keys and changes the guard's hash, as a rebuild does. */
  readonly repair: boolean;

  readonly #keyspace: string;
  readonly #guard: Guard;
  readonly #indexes = new Map<string, number>();
  readonly #types: (KeyType | undefined)[] = [];
  readonly #steps: (string | number)[] = [];
  readonly #blobPlaces: number[] = [];

  constructor(keyspace: string, writes: readonly Write[], guard: Guard) {
    this.#keyspace = keyspace;
    this.#guard = guard;
    this.#use(guard.key, 'hash');
    for (const write of writes) this.#add(write);
    this.repair = writes.every(
      ({ op, key }) =>
        op === 'removeKey' || (key === guard.key && (op === 'setFields' || op === 'removeFields')),
    );
  }

  json(channel: string | undefined): string {
    const json = JSON.stringify({
      names: Object.keys(this.#guard.expect),
      values: Object.values(this.#guard.expect).map((value) => value ?? false),
      types: this.needs.map((type) => type?.[0] ?? '-').join(''),
      steps: this.#steps,
      blobs: this.#blobPlaces,
      repair: this.repair,
      channel,
    });
    // Half a surrogate pair is escaped by JSON.stringify and refused by cjson. UTF-8 makes it U+FFFD.
    return json.includes('\\ud')
      ? json.replace(/\\(?:\\|(ud[89a-f]..))/g, (escape, half) => (half ? '\ufffd' : escape))
      : json;
  }

  #add(write: Write): void {
    const steps = this.#steps;
    if (write.op === 'removeKey') return void steps.push('UNLINK', this.#use(write.key), 0);
    if (write.op === 'setMean') {
      const { key, name, sum, count, scale } = write;
      return void steps.push('setMean', this.#use(key, 'hash'), 4, name, sum, count, scale);
    }
    const [operation, type] = OPERATIONS[write.op];
    const key = this.#use(write.key, type);
    for (let from = 0; from < write.names.length; from += NAMES_PER_STEP) {
      const start = steps.push(operation, key, 0);
      this.#addArguments(write, from, Math.min(from + NAMES_PER_STEP, write.names.length));
      steps[start - 1] = steps.length - start;
    }
  }

  #addArguments(write: Extract<Write, { names: string[] }>, from: number, to: number): void {
    const steps = this.#steps;
    switch (write.op) {
      case 'setFields':
      case 'addToFields':
        for (let i = from; i < to; i++) {
          const value = write.values[i]!;
          if (typeof value === 'string') steps.push(write.names[i]!, value);
          else {
            this.#blobPlaces.push(steps.push(write.names[i]!, value.length));
            this.blobs.push(value);
          }
        }
        return;
      case 'setScores':
      case 'addToScores':
        for (let i = from; i < to; i++) steps.push(numberText(write.values[i]!), write.names[i]!);
        return;
      case 'removeFields':
      case 'removeScores':
        return void steps.push(...write.names.slice(from, to));
      case 'addToMembers':
        steps.push(this.#use(write.extras, 'hash'));
        steps.push(...write.names.slice(from, to), ...write.values.slice(from, to));
    }
  }

  /** The key's index in KEYS. With no type, the key is being removed and may then take any. */
  #use(key: string, type?: KeyType): number {
    let index = this.#indexes.get(key);
    if (index === undefined) {
      this.#indexes.set(key, (index = this.keys.push(key)));
      this.needs.push(type);
    }
    const current = this.#types[index - 1];
    if (type && current && type !== current) {
      throw damaged(this.#keyspace, `${key} is a ${current}, not a ${type}`);
    }
    this.#types[index - 1] = type;
    return index;
  }
}

const OPERATIONS = {
  setFields: ['HSET', 'hash'],
  removeFields: ['HDEL', 'hash'],
  addToFields: ['addToFields', 'hash'],
  setScores: ['ZADD', 'zset'],
  removeScores: ['ZREM', 'zset'],
  addToScores: ['addToScores', 'zset'],
  addToMembers: ['addToMembers', 'set'],
} as const;
