import type { Service } from '../../core/service.ts';
import { lshProcessor } from './processor.ts';

export const lsh = {
  name: 'lsh',
  processors: [lshProcessor],
  queries: async () => (await import('./queries.ts')).queries,
} satisfies Service;
