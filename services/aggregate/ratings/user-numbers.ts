import { Dictionary } from '../../../core/state/dictionary.ts';
import type { Reader, Write } from '../../../core/store/store.ts';

const MAX_DIGITS = 9;
const ZERO = 0x30;

/**
 * Gives each user's id a number of its own. Most sites' ids are numbers already, and one of up to
 * nine digits stands for itself. That spares every shard a dictionary of all users, and every rating
 * a cache miss in it. Any other id is numbered by a dictionary, from -1 downwards.
 */
export class UserNumbers {
  private constructor(private readonly others: Dictionary) {}

  static async load(stored: Reader, key: string): Promise<UserNumbers> {
    return new UserNumbers(await Dictionary.load(stored, key));
  }

  numberOf(id: string): number {
    const bytes = Buffer.from(id);
    return this.numberIn(bytes, 0, bytes.length);
  }

  /** For an id in its normal form, as UTF-8. */
  numberIn(bytes: Uint8Array, start: number, end: number): number {
    const value = decimalIn(bytes, start, end);
    if (value >= 0) return value;
    const known = this.others.find(bytes, start, end);
    return ~(known < 0 ? this.others.add(bytes, start, end) : known);
  }

  save(): Write[] {
    return this.others.save();
  }
}

/** -1 unless the bytes are a number's one spelling: `007` is another user than `7`. */
function decimalIn(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > MAX_DIGITS || (bytes[start] === ZERO && end - start > 1)) return -1;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}
