/** Up to this many digits make an exact integer, so one division rounds just as `Number` would. */
const MAX_LENGTH = 15;

/**
 * The value of a cell such as `964982703` or `4.5`, and undefined for any other spelling. Nearly
 * every number in a large table is this plain, and a pattern followed by `Number` costs far more.
 */
export function plainNumber(text: string, start = 0, end = text.length): number | undefined {
  if (end === start || end - start > MAX_LENGTH) return undefined;
  let digits = 0;
  let scale = 0;
  for (let i = start; i < end; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (text[i] === '.' && scale === 0 && i > start) scale = 1;
    else return undefined;
  }
  return scale === 0 ? digits : digits / scale;
}
