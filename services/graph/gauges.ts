import type { Gauge } from '../../core/service.ts';
import type { Store } from '../../core/store/store.ts';
import { readSummary } from './keys.ts';
import { processors } from './processors.ts';

export async function rankGauges(store: Store): Promise<Gauge[]> {
  const samples = processors.map(async ({ name }) => {
    const { errorBound } = await readSummary(store.keyspace(name));
    return { labels: { graph: name }, value: errorBound };
  });
  const help = 'At least the L1 distance from the stored ranks to the true ones.';
  return [{ name: 'rank_error_bound', help, samples: await Promise.all(samples) }];
}
