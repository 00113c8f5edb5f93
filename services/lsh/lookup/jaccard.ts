/** Exact Jaccard similarity, worked out on the stored bytes: decoding would cost ten times more. */
import { KeywordSet } from '../keyword-set.ts';

export interface Match {
  set: KeywordSet;
  similarity: number;
}

const SLOT_BITS = 12;
/** Up to this many of the best are found without sorting all. */
const FEW = 64;

/** The `count` most similar of the strung sets, and any that tie with the last. None is at zero. */
export function bestMatches(
  keywords: readonly string[],
  sets: Buffer,
  count: number,
  atLeast: number,
): Match[] {
  const distinct = [...new Set(keywords)].map((keyword) => Buffer.from(keyword));
  const slots = new Uint8Array(1 << SLOT_BITS);
  for (const bytes of distinct) slots[slotOf(bytes, 0, bytes.length)] = 1;

  const similarities: number[] = [];
  const starts = [0];
  for (let at = 0, size = 0, shared = 0; at < sets.length;) {
    const length = sets[at++]! | (sets[at++]! << 8);
    if (length === 0) {
      similarities.push(shared / (size + distinct.length - shared));
      starts.push(at);
      size = shared = 0;
      continue;
    }
    size++;
    if (slots[slotOf(sets, at, length)] && isAmong(distinct, sets, at, length)) shared++;
    at += length;
  }

  const least = Math.max(atLeast, nthLargest(similarities, count), Number.MIN_VALUE);
  const matches: Match[] = [];
  similarities.forEach((similarity, i) => {
    if (similarity < least) return;
    matches.push({ set: new KeywordSet(sets.subarray(starts[i], starts[i + 1])), similarity });
  });
  return matches;
}

/** A hash that is nearly free, and rules out most keywords. */
function slotOf(bytes: Buffer, at: number, length: number): number {
  const last = at + length - 1;
  const ends = (length << 24) | (bytes[at]! << 16) | bytes[last]!;
  const inner = length > 2 ? (bytes[last - 1]! << 8) ^ (bytes[last - 2]! << 19) : 0;
  return Math.imul(ends ^ inner, 0x9e3779b1) >>> (32 - SLOT_BITS);
}

function isAmong(keywords: Buffer[], bytes: Buffer, at: number, length: number): boolean {
  for (const keyword of keywords) {
    if (keyword.length !== length) continue;
    let same = 0;
    while (same < length && keyword[same] === bytes[at + same]) same++;
    if (same === length) return true;
  }
  return false;
}

function nthLargest(values: number[], n: number): number {
  if (n >= values.length) return 0;
  if (n > FEW) return new Float64Array(values).sort()[values.length - n]!;
  const best = new Float64Array(n);
  for (const value of values) {
    if (value <= best[0]!) continue;
    let at = 0;
    for (; at + 1 < n && best[at + 1]! < value; at++) best[at] = best[at + 1]!;
    best[at] = value;
  }
  return best[0]!;
}
