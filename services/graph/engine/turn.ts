import { setImmediate } from 'node:timers/promises';

const TURN_MS = 20;

let turnStart = performance.now();

/** Long work awaits this between its pieces, so that heartbeats and other graphs have a turn. */
export async function shareThread(): Promise<void> {
  if (performance.now() - turnStart < TURN_MS) return;
  await setImmediate();
  turnStart = performance.now();
}
