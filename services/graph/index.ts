import type { Service } from '../../core/service.ts';
import { processors } from './processors.ts';

export const graph = {
  name: 'graph',
  processors,
  queries: async () => (await import('./queries.ts')).queries,
} satisfies Service;
