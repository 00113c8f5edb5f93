/** How far compressed input may expand. Tables and dumps grow 3 to 20 times, and a bomb 1,000 or more. */
export const MAX_EXPANSION = 200;

/** A small file may be as repetitive as it likes. */
const ALWAYS_ALLOWED = 64 * 1024 * 1024;

/** The most that this many compressed bytes may become. */
export function allowanceFor(compressed: number): number {
  return Math.max(ALWAYS_ALLOWED, compressed * MAX_EXPANSION);
}
