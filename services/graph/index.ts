import type { Service } from '../../core/service.ts';
import { processors } from './processors.ts';

export const graph = {
  name: 'graph',
  processors,
  queries: async () => (await import('./queries.ts')).queries,
  exports: async () => (await import('./exports/all.ts')).allExports,
  gauges: async (store) => (await import('./gauges.ts')).rankGauges(store),
} satisfies Service;
