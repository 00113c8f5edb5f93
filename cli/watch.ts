import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from './session.ts';

const CLEAR_SCREEN = '\x1b[H\x1b[2J';

/**
 * Prints a result, and again whenever it has changed, until interrupted. On a terminal a table
 * replaces the one before; elsewhere results follow one another.
 */
export async function watch<T>(
  { signal, format, print }: Session,
  everyMs: number,
  read: () => Promise<T>,
  forPeople: (result: T) => unknown = (result) => result,
): Promise<void> {
  for (let shown; !signal.aborted; await sleep(everyMs, null, { signal }).catch(() => {})) {
    const result = await read();
    const json = JSON.stringify(result);
    if (json === shown) continue;
    if (format === 'table' && process.stdout.isTTY) process.stdout.write(CLEAR_SCREEN);
    else if (format === 'table' && shown) process.stdout.write('\n');
    print(result, forPeople(result));
    shown = json;
  }
}
