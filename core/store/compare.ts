/** Finds where one keyspace departs from another. */
import { scanAll, type Entries } from './scan.ts';
import type { Keyspace, KeyType } from './store.ts';

export interface Difference {
  key: string;
  /** The field or member; null when the whole key differs. */
  name: string | null;
  /** Null where there is nothing. */
  expected: string | null;
  actual: string | null;
}

type Value = Entries extends Map<string, infer V> ? V : never;

const KEYS_AT_ONCE = 500;

export async function* differences(
  expected: Keyspace,
  actual: Keyspace,
  compared: (key: string) => boolean,
): AsyncGenerator<Difference> {
  const [wanted, found] = await Promise.all([typesOf(expected), typesOf(actual)]);
  const keys = [...new Set([...wanted.keys(), ...found.keys()])].filter(compared).sort();

  async function compare(key: string): Promise<Difference[]> {
    const [type, foundType] = [wanted.get(key) ?? null, found.get(key) ?? null];
    if (type === null || type !== foundType) {
      return [
        { key, name: null, expected: type && `a ${type}`, actual: foundType && `a ${foundType}` },
      ];
    }
    const [a, b] = await Promise.all([scanAll(expected, key, type), scanAll(actual, key, type)]);
    return [...new Set([...a.keys(), ...b.keys()])]
      .filter((name) => !same(a.get(name), b.get(name)))
      .map((name) => ({ key, name, expected: show(a.get(name)), actual: show(b.get(name)) }));
  }

  for (let i = 0; i < keys.length; i += KEYS_AT_ONCE) {
    yield* (await Promise.all(keys.slice(i, i + KEYS_AT_ONCE).map(compare))).flat();
    // An embedded store answers without ever yielding to timers.
    await new Promise(setImmediate);
  }
}

async function typesOf(keyspace: Keyspace): Promise<Map<string, KeyType>> {
  const types = new Map<string, KeyType>();
  for await (const page of keyspace.keys()) for (const { key, type } of page) types.set(key, type);
  return types;
}

function same(a: Value | undefined, b: Value | undefined): boolean {
  if (!Buffer.isBuffer(a) || !Buffer.isBuffer(b)) return a === b;
  if (a.equals(b)) return true;
  // A mean is printed by whichever store computed it, and they may spell one double differently.
  const [x, y] = [a.toString('latin1'), b.toString('latin1')];
  return [x, y].every((text) => /^-?\d[\d.]*(\.\d{14,}|e[-+]\d+)$/.test(text)) && +x === +y;
}

function show(value: Value | undefined): string | null {
  if (value === undefined) return null;
  if (value === null) return 'a member';
  if (typeof value === 'number') return String(value);
  const text = value.toString();
  return /[\p{Cc}\uFFFD]/u.test(text) ? `${value.length} bytes` : text;
}
