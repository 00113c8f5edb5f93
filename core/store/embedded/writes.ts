/** What each write does. The Redis adapter's commit.lua does the same, to the byte. */
import type { Guard, Write } from '../store.ts';
import type { Transaction } from './transaction.ts';

export function holds(transaction: Transaction, { key, expect }: Guard): boolean {
  const hash = transaction.open(key, 'hash');
  return Object.entries(expect).every(
    ([name, value]) => (hash.get(name)?.toString() ?? null) === value,
  );
}

export function apply(transaction: Transaction, write: Write): void {
  switch (write.op) {
    case 'setFields': {
      const hash = transaction.open(write.key, 'hash');
      return write.names.forEach((name, i) => hash.set(name, write.values[i]!));
    }
    case 'removeFields': {
      const hash = transaction.open(write.key, 'hash');
      return write.names.forEach((name) => hash.remove(name));
    }
    case 'addToFields': {
      const hash = transaction.open(write.key, 'hash');
      return write.names.forEach((name, i) => {
        const sum = integerAt(transaction, write.key, name) + BigInt(write.values[i]!);
        if (sum !== BigInt.asIntN(64, sum)) {
          throw transaction.damaged(`${name} of ${write.key} would overflow 64 bits`);
        }
        if (sum === 0n) hash.remove(name);
        else hash.set(name, String(sum));
      });
    }
    case 'setMean': {
      const hash = transaction.open(write.key, 'hash');
      const count = Number(integerAt(transaction, write.key, write.count));
      if (count === 0) return hash.remove(write.name);
      const sum = Number(integerAt(transaction, write.key, write.sum));
      return hash.set(write.name, String(sum / count / write.scale));
    }
    case 'setScores': {
      const zset = transaction.open(write.key, 'zset');
      return write.names.forEach((name, i) => zset.rescore(name, () => write.values[i]));
    }
    case 'removeScores': {
      const zset = transaction.open(write.key, 'zset');
      return write.names.forEach((name) => zset.rescore(name, () => undefined));
    }
    case 'addToScores': {
      const zset = transaction.open(write.key, 'zset');
      return write.names.forEach((name, i) =>
        zset.rescore(name, (score = 0) => score + write.values[i]! || undefined),
      );
    }
    case 'addToMembers': {
      const set = transaction.open(write.key, 'set');
      const extras = transaction.open(write.extras, 'hash');
      return write.names.forEach((name, i) => {
        const isMember = set.get(name) !== undefined;
        const before = isMember ? 1 + Number(integerAt(transaction, write.extras, name)) : 0;
        const after = before + write.values[i]!;
        if (after <= 0) set.remove(name);
        else if (!isMember) set.set(name, '');
        if (after > 1) extras.set(name, String(after - 1));
        else if (before > 1) extras.remove(name);
      });
    }
    case 'removeKey':
      return transaction.open(write.key).clear();
  }
}

function integerAt(transaction: Transaction, key: string, name: string): bigint {
  const text = transaction.open(key, 'hash').get(name)?.toString() ?? '0';
  if (!/^-?\d+$/.test(text)) throw transaction.damaged(`${name} of ${key} is not an integer`);
  return BigInt(text);
}
