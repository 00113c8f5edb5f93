/** Exact Jaccard similarity, worked out on the stored bytes: decoding would cost ten times more. */
import { KeywordSet } from '../keyword-set.ts';

export interface Match {
  set: KeywordSet;
  similarity: number;
}

const SLOTS = 1024;

/** The `count` most similar of the strung sets, and any that tie with the last. None is at zero. */
export function bestMatches(
  keywords: readonly string[],
  sets: Buffer,
  count: number,
  atLeast: number,
): Match[] {
  const distinct = [...new Set(keywords)].map((keyword) => Buffer.from(keyword));
  const slots = new Uint8Array(SLOTS);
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
  return (length * 97 + bytes[at]! * 31 + bytes[at + length - 1]!) & (SLOTS - 1);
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
  return n < values.length ? new Float64Array(values).sort()[values.length - n]! : 0;
}
