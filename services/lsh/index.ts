import type { Service } from '../../core/service.ts';
import { lshProcessor } from './processor.ts';

export const lsh = {
  name: 'lsh',
  processors: [lshProcessor],
  queries: async () => (await import('./queries.ts')).queries,
  gauges: async (store) => (await import('./gauges.ts')).cacheGauges(store),
} satisfies Service;
