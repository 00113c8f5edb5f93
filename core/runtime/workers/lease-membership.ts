import { ReplaySubject } from 'rxjs';
import type { Membership } from '../../log/log.ts';
import type { Store } from '../../store/store.ts';
import { Fenced } from '../commit/fence.ts';
import { Lease } from '../control/lease.ts';

const POLL_MS = 200;

/** Membership with no consumer group: the lease's holder has every shard, and the rest stand by. */
export async function joinByLease(
  store: Store,
  processor: string,
  shards: number,
): Promise<Membership> {
  const lease = new Lease(store, store.keyspace(processor), 'lease');
  const assignments = new ReplaySubject<number[]>(1);
  let left = false;
  let timer: NodeJS.Timeout | undefined;

  async function attempt(): Promise<void> {
    const taken = await lease.take(() => assignments.error(new Fenced('the lease has ended')));
    assignments.next(taken ? Array.from({ length: shards }, (_, shard) => shard) : []);
    if (taken || left) return;
    timer = setTimeout(() => {
      attempting = attempt().catch((error: unknown) => assignments.error(error));
    }, POLL_MS);
  }

  let attempting = attempt();
  await attempting;
  return {
    assignments,
    mirror: async () => {},
    async leave() {
      left = true;
      clearTimeout(timer);
      await attempting;
      await lease.release();
    },
  };
}
