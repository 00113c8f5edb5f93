/** Commits over a few keys and awkward names, so that writes often meet. */
import fc from 'fast-check';
import type { KeyType, Write } from '../../../core/store/store.ts';

const LONG = 'é'.repeat(1500);

const AWKWARD = [
  '',
  'a',
  'b',
  'a\0',
  'a\0b',
  '__proto__',
  '{x}',
  '*',
  '9',
  '"\\\n',
  '\uffff',
  '😀',
];
const LENGTHY = [LONG, `${LONG}a`, `${LONG}b`, `${LONG}c`, LONG.slice(0, 256), `a${LONG}`];

export const NAMES = [...AWKWARD, ...LENGTHY, ...Array.from({ length: 25 }, (_, i) => `n${i}`)];

export const KEYS = {
  hash: ['text', `text:${LONG}`, 'sums', 'sums:\0{y}'],
  set: ['set:a', 'set:*'],
  zset: ['scores', 'tallies'],
} satisfies Record<KeyType, string[]>;

export const score = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom(-Infinity, -1.5, -0, 0, 1, 0.1 + 0.2, Infinity) },
  { weight: 1, arbitrary: fc.double({ min: -1e300, max: 1e300, noNaN: true }) },
);

const small = fc.integer({ min: -2, max: 3 });
const integer = fc.oneof(small, fc.bigInt(-(2n ** 56n), 2n ** 56n)).map(String);
const value = fc.oneof(
  { weight: 8, arbitrary: fc.string({ unit: 'binary' }) },
  { weight: 1, arbitrary: fc.uint8Array().map((bytes) => Buffer.from(bytes)) },
);
const names = fc.oneof(
  fc.shuffledSubarray(NAMES.slice(0, 4)),
  fc.shuffledSubarray(NAMES.filter((name) => name.length < 9)),
  fc.shuffledSubarray(NAMES),
);

function writeOf<T>(
  op: Write['op'],
  keys: string[],
  values?: fc.Arbitrary<T>,
): fc.Arbitrary<Write> {
  const length = { minLength: NAMES.length, maxLength: NAMES.length };
  return fc
    .tuple(fc.constantFrom(...keys), names, values ? fc.array(values, length) : fc.constant(null))
    .map(([key, names, values]) => ({
      op,
      key,
      names,
      ...(values && { values: values.slice(0, names.length) }),
      ...(op === 'addToMembers' && { extras: `_extras:${key}` }),
    })) as fc.Arbitrary<Write>;
}

export const write: fc.Arbitrary<Write> = fc.oneof(
  writeOf('setFields', KEYS.hash.slice(0, 2), value),
  writeOf('addToFields', KEYS.hash.slice(2), integer),
  writeOf('removeFields', KEYS.hash),
  writeOf('setScores', ['scores'], score),
  writeOf('addToScores', ['tallies'], small),
  writeOf('removeScores', KEYS.zset),
  writeOf('addToMembers', KEYS.set, small),
  fc.constantFrom(1, 1000, 1e9).map((scale): Write => ({
    op: 'setMean',
    key: 'sums',
    name: 'mean',
    sum: 'a',
    count: 'b',
    scale,
  })),
  fc.constantFrom(...KEYS.hash, ...KEYS.zset).map((key): Write => ({ op: 'removeKey', key })),
);
