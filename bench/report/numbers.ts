/** A size or count, in full. */
export function whole(value: number): string {
  return Math.round(value).toLocaleString('en');
}

/** A measurement, which is never good to more than three digits. */
export function rounded(value: number, digits = 3): string {
  return value.toLocaleString('en', { maximumSignificantDigits: digits });
}

/** A small ratio reads better as a fraction: 1/20, and not 0.05×. */
export function times(ratio: number): string {
  return ratio > 0 && ratio <= 0.5 ? `1/${rounded(1 / ratio)}` : `${rounded(ratio)}×`;
}
