import type { Service } from '../../core/service.ts';
import { processors } from './processors.ts';

export const graph = {
  name: 'graph',
  processors,
  queries: async () => (await import('./queries.ts')).queries,
  gauges: async (store) => (await import('./gauges.ts')).rankGauges(store),
} satisfies Service;
