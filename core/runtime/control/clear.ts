import { setTimeout as sleep } from 'node:timers/promises';
import { Unavailable } from '../../errors.ts';
import type { Store, Write } from '../../store/store.ts';
import { Control, CONTROL, setControl } from './control.ts';
import { Lease } from './lease.ts';

const POLL_MS = 100;

/**
 * Removes all of a processor's keys, and leaves it known with the given layout, or forgotten.
 *
 * That takes many commits. Owners are fenced first, and no shard can be claimed until the last one.
 * If this process dies on the way, the next worker finds `clearing` set, and does it all again.
 * With `needed`, it first checks that another process has not done the job meanwhile.
 */
export async function clear(
  store: Store,
  processor: string,
  layout: string | null,
  needed: (control: Control) => boolean = () => true,
): Promise<void> {
  const keyspace = store.keyspace(processor);
  const lease = new Lease(store, keyspace, 'clearing');
  do {
    if (!needed(await Control.read(keyspace))) return;
  } while (!(await lease.take()) && (await sleep(POLL_MS, true)));

  const commit = async (writes: Write[]): Promise<void> => {
    if (await keyspace.commit(writes, lease.guard)) return;
    throw new Unavailable(`another process took over removing the keys of ${processor}`);
  };
  try {
    const control = await Control.read(keyspace);
    const owned = ['token', 'pulse', 'at'].flatMap((sort) => control.all(sort));
    await commit(setControl(Object.fromEntries(owned.map((field) => [field, null]))));
    for await (const page of keyspace.keys()) {
      const keys = page.filter(({ key }) => key !== CONTROL);
      await commit(keys.map(({ key }) => ({ op: 'removeKey', key })));
    }
    await commit([{ op: 'removeKey', key: CONTROL }, ...setControl({ layout })]);
  } finally {
    lease.abandon();
  }
}
