/**
 * Lets one process at a time open or close an lmdb file. The last process to close a file destroys
 * its shared mutexes, and one that is opening it at that moment goes on to use them: its open fails,
 * as does every other until it exits.
 *
 * The turnstile is a folder beside the file, held for about a millisecond. One that stays was left
 * by a killed process, or its holder waits on a writer, which has the file open. Both are safe to pass.
 */
import { mkdirSync, rmSync, statSync } from 'node:fs';

const ABANDONED_MS = 1000;

export function throughTurnstile<T>(file: string, openOrClose: () => T): T {
  const turnstile = `${file}-turnstile`;
  const leave = (): void => rmSync(turnstile, { recursive: true, force: true });
  while (!enter(turnstile)) {
    const since = statSync(turnstile, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - since) > ABANDONED_MS) leave();
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  }
  try {
    return openOrClose();
  } finally {
    leave();
  }
}

/** Where no folder can be made, as on a full disk, the file must still open and close. */
function enter(turnstile: string): boolean {
  try {
    mkdirSync(turnstile);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'EEXIST';
  }
}
