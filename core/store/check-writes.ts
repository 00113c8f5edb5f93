import type { Write } from './store.ts';

/** Throws on a write that no adapter could apply. That is the caller's bug, so it is no `Failure`. */
export function checkWrites(writes: readonly Write[]): void {
  for (const write of writes) {
    if (!isSound(write)) throw new RangeError(`${write.op} on ${write.key} has a bad value`);
  }
}

function isSound(write: Write): boolean {
  if ('values' in write && write.values.length !== write.names.length) return false;
  switch (write.op) {
    case 'addToFields':
      return write.values.every(isInt64);
    case 'addToScores':
    case 'addToMembers':
      return write.values.every(Number.isSafeInteger);
    case 'setScores':
      return !write.values.some(Number.isNaN);
    case 'setMean':
      return Number.isFinite(write.scale) && write.scale !== 0;
    default:
      return true;
  }
}

function isInt64(text: string): boolean {
  if (!/^(0|-?[1-9]\d*)$/.test(text)) return false;
  return text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text);
}
