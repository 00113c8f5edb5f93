import type { Service } from '../../core/service.ts';
import { bibliographyProcessor } from './bibliography/processor.ts';
import { ratingsProcessor } from './ratings/processor.ts';
import { talksProcessor } from './talks/views.ts';

export const aggregate = {
  name: 'aggregate',
  processors: [ratingsProcessor, talksProcessor, bibliographyProcessor()],
  queries: async () => (await import('./queries.ts')).queries,
} satisfies Service;
