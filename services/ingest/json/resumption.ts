/**
 * Where to go on after a broken record. Its brackets and quotes cannot be trusted, so the next record
 * is found by the look of the file: by its indentation, or by the keys that records begin with.
 */

/** No match of a resumption pattern is longer. */
export const MAX_RESUMPTION_LENGTH = 1024;

const KEY = String.raw`"[\w$]{1,40}"`;
const GAP = String.raw`\s{0,40}`;
const VALUE = String.raw`(?:[^,{}[\]\n]{1,200}|\{[^{}\n]{1,200}\})`;
const FIRST_KEYS = new RegExp(String.raw`^\{${GAP}(${KEY})${GAP}:${VALUE},${GAP}(${KEY})`);

/**
 * Matches just before the next record. `model` is a record of this file, and `indent` that of its
 * first line. One key would not do, since a list of authors may begin each with `"id"` as well.
 */
export function resumption(model: string, indent: number): RegExp {
  const margin = String.raw`[ \t]{0,${Math.min(indent, 200)}}`;
  const isTall = /^\{[ \t]*\n/.test(model);
  const places = isTall
    ? [String.raw`\n(?=${margin}(?:,? ?[{[]|\]))`, String.raw`(?<=\n${margin}\}), ?(?=\{)`]
    : [String.raw`\n(?=${margin}\S)`];
  const keys = FIRST_KEYS.exec(model)?.map((key) => key.replaceAll('$', '\\$'));
  if (keys && !isTall) places.push(String.raw`(?=\{ ?${keys[1]} ?:${VALUE}, ?${keys[2]})`);
  return new RegExp(places.join('|'), 'g');
}
