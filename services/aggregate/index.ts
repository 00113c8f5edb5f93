import type { Service } from '../../core/service.ts';
import { ratingsProcessor } from './ratings/processor.ts';

export const aggregate: Service = {
  name: 'aggregate',
  processors: [ratingsProcessor],
  queries: async () => (await import('./queries.ts')).queries,
};
