/**
 * A user's row gives all of its contributions or none. So they are first written down, and checked
 * for whatever the store would refuse, and only then made.
 */
import type { Contributions } from '../../core/store/contributions.ts';
import { immediate, refusal, text } from './checks.ts';

type Method = Exclude<keyof Contributions, 'fields'>;
export type Call = { [M in Method]: [M, ...Parameters<Contributions[M]>] }[Method];

const TYPES = {
  field: 'hash',
  count: 'hash',
  mean: 'hash',
  member: 'set',
  score: 'sorted set',
  tally: 'sorted set',
} satisfies Record<Method, string>;

export function record(contribute: (to: Contributions) => unknown): Call[] {
  const calls: Call[] = [];
  const field: Contributions['field'] = (key, name, value) => {
    if (value == null) return;
    const checked = typeof value === 'string' ? value : finite('a value that is not text', value);
    calls.push(['field', keyOf(key), text('a name', name), checked]);
  };
  const to: Contributions = {
    field,
    fields(key, values) {
      if (typeof values !== 'object') throw refusal('fields must be an object', values);
      for (const [name, value] of Object.entries(values)) field(key, name, value);
    },
    count(key, name, amount = 1) {
      calls.push(['count', keyOf(key), text('a name', name), whole(amount)]);
    },
    mean(key, name, { sum, count, scale }) {
      if (finite('a scale', scale) === 0) throw new RangeError('a scale cannot be 0');
      const of = { sum: text('sum', sum), count: text('count', count), scale };
      calls.push(['mean', keyOf(key), text('a name', name), of]);
    },
    member(key, member) {
      calls.push(['member', keyOf(key), text('a member', member)]);
    },
    score(key, member, score) {
      calls.push(['score', keyOf(key), text('a member', member), finite('a score', score)]);
    },
    tally(key, member, amount = 1) {
      calls.push(['tally', keyOf(key), text('a member', member), whole(amount)]);
    },
  };
  immediate(contribute(to));
  checkAgreement(calls);
  return calls;
}

export function play(calls: readonly Call[], to: Contributions): void {
  for (const [method, ...given] of calls) Reflect.apply(to[method], to, given);
}

/** A key has one type, and a field or member is written in one way. */
function checkAgreement(calls: readonly Call[]): void {
  const keys = new Map<string, { type: string; methods: Map<string, Method> }>();
  const use = (method: Method, key: string, name: string): void => {
    const { type, methods } = keys.get(key) ?? { type: TYPES[method], methods: new Map() };
    if (type !== TYPES[method])
      throw new TypeError(`${key} cannot be both a ${type} and a ${TYPES[method]}`);
    if ((methods.get(name) ?? method) !== method)
      throw new TypeError(
        `${name} of ${key} cannot be both a ${methods.get(name)} and a ${method}`,
      );
    keys.set(key, { type, methods: methods.set(name, method) });
  };
  for (const [method, key, name, of] of calls) {
    use(method, key, name);
    if (method === 'mean') for (const counted of [of.sum, of.count]) use('count', key, counted);
  }
}

function keyOf(given: unknown): string {
  const key = text('a key', given);
  if (/^_[a-z]/.test(key)) throw refusal('a key must start with other than _ and a letter', key);
  return key;
}

function finite(what: string, value: number): number {
  if (!Number.isFinite(value)) throw refusal(`${what} must be a finite number`, value);
  return value;
}

function whole(amount: number): number {
  if (!Number.isSafeInteger(amount)) throw refusal('an amount must be a whole number', amount);
  return amount;
}
