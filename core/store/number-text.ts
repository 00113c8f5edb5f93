/**
 * As `String`, which caches each result and so makes it in V8's old generation. Under a live feed
 * those strings brought on a full collection every few seconds. JSON spells a finite number alike.
 */
export function numberText(value: number | bigint): string {
  return Number.isFinite(value) ? JSON.stringify(value) : String(value);
}
