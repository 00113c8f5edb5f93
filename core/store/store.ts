/**
 * The store port: Redis's hashes, sets and sorted sets, with one way to write. Everything about
 * ownership is built above it from that one guarded commit, so both adapters get it alike.
 *
 * A key that loses its last field or member is gone, and a missing key reads as empty. Text is
 * ordered by its UTF-8 bytes. A method rejects with `Unavailable` when trying again may help.
 */
export interface Store {
  /** The keys `NAMESPACE:{name}:…`. They share a hash tag, so they can change together. */
  keyspace(name: string): Keyspace;
  /** Milliseconds by the store's clock, which all its clients share. */
  now(): Promise<number>;
  /** Rejects with a `Failure` if the store is set up in a way that could lose keys. */
  checkSafety(): Promise<void>;
  close(): Promise<void>;
}

/** Keys here are relative: `title:318`. */
export interface Keyspace extends Reader {
  /** How many fields and members suit one commit, where there are more to write. */
  readonly commitSize: number;

  /** Runs, on one snapshot, the reads that `reads` starts before it returns. */
  together<T extends readonly Promise<unknown>[] | []>(
    reads: (snapshot: Reader) => T,
  ): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }>;

  /** Every key, a page at a time. One that comes or goes meanwhile may be missed or repeated. */
  keys(): AsyncIterable<{ key: string; type: KeyType }[]>;

  /**
   * Applies all the writes in order, atomically, and resolves to true; or finds that the guard does
   * not hold, writes nothing, and resolves to false. A commit whose reply was lost may be sent
   * twice, so one that is not idempotent must change a field that its guard names.
   */
  commit(
    writes: readonly Write[],
    guard: Guard,
    options?: { announce?: boolean },
  ): Promise<boolean>;

  /** Calls back after announced commits, from any process, and when some may have been missed. */
  watch(listener: () => void): Promise<() => void>;
}

/** Reads started in the same tick share a round trip. */
export interface Reader {
  hash(key: string): Promise<Map<string, string>>;
  fields(key: string, names: readonly string[]): Promise<(string | null)[]>;
  blobs(key: string, names: readonly string[]): Promise<(Buffer | null)[]>;

  members(key: string): Promise<string[]>;
  contains(key: string, members: readonly string[]): Promise<boolean[]>;
  /** The members common to all the sets, found from the smallest, with their scores. */
  intersect(sets: readonly string[], scoredBy: readonly string[]): Promise<Intersection>;

  scores(key: string, members: readonly string[]): Promise<(number | null)[]>;
  /** Highest score first; equal scores in ascending order of member. */
  top(key: string, range?: Range): Promise<Scored[]>;
  /** How many members score strictly more than this. */
  countAbove(key: string, score: number): Promise<number>;
  /** How many members come before this one in the order of `top`; null if it is no member. */
  position(key: string, member: string): Promise<number | null>;

  size(key: string, type: KeyType): Promise<number>;
  /** One page of a key of any size. Start with no cursor. An entry may come more than once. */
  scan(key: string, type: KeyType, cursor?: string): Promise<ScanPage>;
}

export type KeyType = 'hash' | 'set' | 'zset';

export interface Scored {
  member: string;
  score: number;
}

export interface Range {
  offset?: number;
  /** All of them when absent. */
  limit?: number;
  /** Only scores strictly above this. */
  above?: number;
}

export interface Intersection {
  members: string[];
  /** For each sorted set in `scoredBy`, the score of each member. */
  scores: (number | null)[][];
}

export interface ScanPage {
  /** A field's value, a member's score, or null in a set. */
  entries: { name: string; value: Buffer | number | null }[];
  /** Absent after the last page. */
  cursor?: string;
}

/** Fields of one hash, and the value that each must have; null for none. */
export interface Guard {
  key: string;
  expect: Record<string, string | null>;
}

/** `names` and `values` run in step, may be long, and name nothing twice. */
export type Write =
  | { op: 'setFields'; key: string; names: string[]; values: (string | Buffer)[] }
  | { op: 'removeFields'; key: string; names: string[] }
  /** Adds 64-bit integers, written in decimal. A field that reaches zero is removed. */
  | { op: 'addToFields'; key: string; names: string[]; values: string[] }
  /** Sets a field to sum / count / scale, from two other fields; removes it if there is no count. */
  | { op: 'setMean'; key: string; name: string; sum: string; count: string; scale: number }
  | { op: 'setScores'; key: string; names: string[]; values: number[] }
  | { op: 'removeScores'; key: string; names: string[] }
  /** Adds integers. A member that reaches zero is removed. */
  | { op: 'addToScores'; key: string; names: string[]; values: number[] }
  /**
   * Adds to each member's reference count; it is in the set while that is above zero. Most counts
   * are one, so only the excess is stored, in the hash `extras`.
   */
  | { op: 'addToMembers'; key: string; names: string[]; values: number[]; extras: string }
  | { op: 'removeKey'; key: string };
