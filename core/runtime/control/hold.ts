/** For reads too long for one snapshot, which must still see a processor's keys at one moment. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../../errors.ts';
import type { Store } from '../../store/store.ts';
import { Control } from './control.ts';
import { Lease } from './lease.ts';

const POLL_MS = 50;

/** Runs the work while no new commit can start, and none is partly applied. */
export async function whileHeld<T>(
  store: Store,
  name: string,
  work: (control: Control) => Promise<T>,
): Promise<T> {
  const keyspace = store.keyspace(name);
  const hold = new Lease(store, keyspace, 'hold');
  while (!(await hold.take())) await sleep(POLL_MS);
  try {
    const result = await work(await settled(store, name));
    const clearing = (await Control.read(keyspace)).get('clearing') !== null;
    if (clearing || !(await hold.release())) throw disturbed(name);
    return result;
  } finally {
    await hold.release();
  }
}

/**
 * Reads, and keeps the outcome if no commit came meanwhile. Only otherwise does it read again under
 * a hold, which delays the owner and takes the right to write.
 */
export async function readAtRest<T>(
  store: Store,
  name: string,
  read: () => Promise<T>,
): Promise<T> {
  const keyspace = store.keyspace(name);
  const before = await Control.read(keyspace);
  if (before.all('pending').length === 0 && before.get('clearing') === null) {
    const outcome = read();
    await outcome.catch(() => {});
    if (revisionOf(await Control.read(keyspace)) === revisionOf(before)) return outcome;
  }
  return whileHeld(store, name, read);
}

export function disturbed(name: string): Failure {
  return new Failure(`${name} was rebuilt, or its hold lapsed, while it was being read; try again`);
}

function revisionOf(control: Control): string {
  const fields = ['token', 'seq', 'at'].flatMap((sort) => control.all(sort)).sort();
  return JSON.stringify([...fields, 'clearing'].map((field) => control.get(field)));
}

async function settled(store: Store, name: string): Promise<Control> {
  for (; ; await sleep(POLL_MS)) {
    const control = await Control.read(store.keyspace(name));
    if (control.all('pending').length === 0) return control;
    if (control.pulses(await store.now()).size === 0) {
      throw new Failure(
        `${name} stopped in the middle of a large change; finish it with ` +
          '`tailrace up --until-idle`, and try again',
      );
    }
  }
}
