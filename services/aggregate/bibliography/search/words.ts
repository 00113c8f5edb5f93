/**
 * How texts are cut up for the index, and patterns to search it. The two agree on one thing: if a
 * text holds a fragment, each of the fragment's clues lies within one of its words, `spaced`.
 */

/** The longest clue, in characters. A word over twice as long is indexed in overlapping pieces. */
const CLUE_LENGTH = 24;

/** Lower case, less its one rule that depends on the letters around: Greek's final sigma. */
export function fold(text: string): string {
  return text.toLowerCase().replaceAll('ς', 'σ');
}

/** Whatever stands between spaces is a word, so punctuation can be searched for too. */
export function wordsOf(text: string): string[] {
  const words = new Set<string>();
  for (const word of fold(text).split(' ')) {
    if (word.length <= 2 * CLUE_LENGTH) words.add(word);
    else for (const piece of piecesOf(word)) words.add(piece);
  }
  return [...words];
}

/** With a space on either side, so that a clue can ask for a word's start or end. */
export function spaced(word: string): string {
  return ` ${word} `;
}

export function cluesOf(fragment: string): string[] {
  const parts = fragment.split(' ');
  return parts.flatMap((part, i) => {
    const clue = (i > 0 ? ' ' : '') + part + (i < parts.length - 1 ? ' ' : '');
    return part === '' ? [] : Array.from(clue).slice(0, CLUE_LENGTH).join('');
  });
}

export function trigramsOf(text: string): string[] {
  const characters = Array.from(text);
  const trigrams = characters.slice(2).map((last, i) => characters[i]! + characters[i + 1]! + last);
  return [...new Set(trigrams)];
}

function* piecesOf(word: string): Generator<string> {
  const characters = Array.from(word);
  for (let end = 2 * CLUE_LENGTH; end - CLUE_LENGTH < characters.length; end += CLUE_LENGTH) {
    yield characters.slice(end - 2 * CLUE_LENGTH, end).join('');
  }
}
