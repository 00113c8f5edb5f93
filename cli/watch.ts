/** Results that keep coming. On a terminal a table replaces the last; elsewhere they follow on. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Observable } from 'rxjs';
import { Unavailable } from '../core/errors.ts';
import { warn } from './output.ts';
import type { Session } from './session.ts';

const CLEAR_SCREEN = '\x1b[H\x1b[2J';

/** Prints each result until interrupted. */
export function show(session: Session, results: Observable<unknown>): Promise<void> {
  const print = printer(session);
  return new Promise((resolve, reject) => {
    if (session.signal.aborted) return resolve();
    const subscription = results.subscribe({ next: print, error: reject });
    subscription.add(() => resolve());
    session.signal.addEventListener('abort', () => subscription.unsubscribe());
  });
}

/** Reads a result again and again until interrupted, and prints it when it has changed. */
export async function watch<T>(
  session: Session,
  everyMs: number,
  read: () => Promise<T>,
  forPeople: (result: T) => unknown = (result) => result,
): Promise<void> {
  const { signal } = session;
  const print = printer(session);
  // Undefined until a read has worked, since a wrong address should fail at once.
  let outage: string | null | undefined;
  for (; !signal.aborted; await sleep(everyMs, null, { signal }).catch(() => {})) {
    try {
      const result = await read();
      print(result, forPeople(result));
      outage = null;
    } catch (error) {
      if (!(error instanceof Unavailable) || outage === undefined) throw error;
      if (outage !== error.message) warn(`waiting: ${(outage = error.message)}`);
    }
  }
}

function printer({ format, print }: Session): Session['print'] {
  let shown: string | undefined;
  return (result, forPeople) => {
    const json = JSON.stringify(result);
    if (json === shown) return;
    if (format === 'table' && process.stdout.isTTY) process.stdout.write(CLEAR_SCREEN);
    else if (format === 'table' && shown) process.stdout.write('\n');
    print(result, forPeople);
    shown = json;
  };
}
