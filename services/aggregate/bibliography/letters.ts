/** Which of a to z a text holds, as a bit for each. */
const A = 'a'.charCodeAt(0);
const LETTERS = 26;

export const ALPHABET = 2 ** LETTERS - 1;

export function lettersOf(text: string): number {
  const lower = text.toLowerCase();
  let letters = 0;
  for (let i = 0; i < lower.length; i++) {
    const place = lower.charCodeAt(i) - A;
    if (place >= 0 && place < LETTERS) letters |= 1 << place;
  }
  return letters;
}
