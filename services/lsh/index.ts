import type { Service } from '../../core/service.ts';
import { lshProcessor } from './processor.ts';

export const lsh: Service = {
  name: 'lsh',
  processors: [lshProcessor],
  queries: async () => (await import('./queries.ts')).queries,
};
