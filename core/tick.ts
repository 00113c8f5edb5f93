/** A timer may fire a little early, and must not then be set for the same tick again. */
const EARLY_MS = 10;

/**
 * Milliseconds until the next multiple of a period. Chores that keep to it wake an idle thread once
 * for all of them, and share round trips.
 */
export function untilTick(periodMs: number): number {
  return periodMs + EARLY_MS - ((performance.now() + EARLY_MS) % periodMs);
}
