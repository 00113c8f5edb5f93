import type { Service } from '../../core/service.ts';
import type { Reader } from '../../core/store/store.ts';
import { bibliographyProcessor } from './bibliography/processor.ts';
import type { Scholarship } from './bibliography/scholarship.ts';
import { ratingsProcessor } from './ratings/processor.ts';
import { talksProcessor } from './talks/views.ts';

export { openRatings, ratingsProcessor } from './ratings/processor.ts';
export { usualSpelling } from './bibliography/spelling.ts';
export { hIndex, type Work } from './bibliography/works.ts';
export type { Scholarship };

export const aggregate = {
  name: 'aggregate',
  processors: [ratingsProcessor, talksProcessor, bibliographyProcessor()],
  queries: async () => (await import('./queries.ts')).queries,
} satisfies Service;

/** `views` are the bibliography's. Loaded on demand, as the queries are. */
export async function openScholarship(views: Reader): Promise<Scholarship> {
  return new (await import('./bibliography/scholarship.ts')).Scholarship(views);
}
