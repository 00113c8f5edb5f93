import type { Scored } from './store.ts';

/** The store's order of text: by code point, which is also the order of its UTF-8 bytes. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** The order of `Reader.top`. */
export function compareScored(a: Scored, b: Scored): number {
  return b.score - a.score || compareText(a.member, b.member);
}
