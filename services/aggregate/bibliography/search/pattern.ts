/**
 * SQL's LIKE, without regard to case. What lies between two `%` has a fixed length, so each such
 * stretch can take the first place where it fits, and no choice is ever undone. A match therefore
 * costs at most the text's length times the pattern's.
 */
import { fold } from './words.ts';

export interface Pattern {
  /** Folded text that every match holds. The two ends of a text count as spaces. */
  readonly fragments: readonly string[];
  matches(text: string): boolean;
}

/** `%` is any text and `_` one character, unless after a backslash. With no `%`: "contains". */
export function like(pattern: string): Pattern {
  const stretches = stretchesOf(fold(pattern));
  if (stretches.length === 1) {
    stretches.unshift(['']);
    stretches.push(['']);
  }
  const last = stretches.length - 1;
  const searches = stretches.map((literals, i) => {
    const source = literals.map(escape).join('.');
    return new RegExp(i === last ? `${source}$` : source, i === 0 ? 'suy' : 'sug');
  });

  const fragments = stretches.flat();
  fragments[0] = ` ${fragments[0]}`;
  fragments[fragments.length - 1] += ' ';
  return {
    fragments,
    matches(text) {
      const folded = fold(text);
      let at = 0;
      return searches.every((search) => {
        search.lastIndex = at;
        const found = search.test(folded);
        at = search.lastIndex;
        return found;
      });
    },
  };
}

/** The whole text, without regard to case. */
export function exactly(whole: string): Pattern {
  const folded = fold(whole);
  return { fragments: [` ${folded} `], matches: (text) => fold(text) === folded };
}

/** The pattern cut at each `%`, and each piece cut at each `_`. */
function stretchesOf(pattern: string): string[][] {
  const stretches = [['']];
  for (const [token] of pattern.matchAll(/\\[%_\\]|./gsu)) {
    const literals = stretches.at(-1)!;
    if (token === '%') stretches.push(['']);
    else if (token === '_') literals.push('');
    else literals[literals.length - 1] += token.replace(/^\\(?=.)/, '');
  }
  return stretches;
}

function escape(literal: string): string {
  return literal.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
