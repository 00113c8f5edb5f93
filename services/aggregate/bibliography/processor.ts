import { UsageError } from '../../../core/errors.ts';
import type { Processor } from '../../../core/runtime/processor.ts';
import { viewProcessor } from '../../../core/views/view-processor.ts';
import { affiliations, orgIndex } from './views/affiliations.ts';
import { citations } from './views/citations.ts';
import { cities } from './views/cities.ts';
import { crowdedArticles } from './views/crowded-articles.ts';
import { fieldAuthors } from './views/field-authors.ts';
import { internationalArticles } from './views/international-articles.ts';
import { journalAuthors } from './views/journal-authors.ts';
import { nameIndex } from './views/names.ts';
import { nationalKeywords } from './views/national-keywords.ts';
import { nationals } from './views/nationals.ts';
import { pangramArticles } from './views/pangram-articles.ts';
import { subjects } from './views/subjects.ts';
import { titleIndex } from './views/titles.ts';
import { venueCounts } from './views/venue-counts.ts';
import { volumes } from './views/volumes.ts';
import { years } from './views/years.ts';

const MAX_AUTHORS = 500;

/** An article with more than `maxAuthors` authors makes no co-authors of them. */
export function bibliographyProcessor(maxAuthors = MAX_AUTHORS): Processor {
  const processor = viewProcessor({
    name: 'bibliography',
    version: 1,
    settings: { maxAuthors },
    thread: 'documents',
    views: [
      affiliations,
      citations,
      cities,
      crowdedArticles(maxAuthors),
      fieldAuthors,
      internationalArticles,
      journalAuthors,
      nationalKeywords,
      nationals,
      pangramArticles,
      subjects,
      venueCounts,
      volumes,
      years,
      ...nameIndex.views,
      ...orgIndex.views,
      ...titleIndex.views,
    ],
  });
  return { ...processor, configure };
}

function configure({ maxAuthors = MAX_AUTHORS, ...others }: Record<string, unknown>): Processor {
  const [stray] = Object.keys(others);
  if (stray !== undefined) {
    throw new UsageError(`bibliography has no setting "${stray}"; it has maxAuthors`);
  }
  if (typeof maxAuthors !== 'number' || !Number.isInteger(maxAuthors) || maxAuthors < 1) {
    throw new UsageError("bibliography's maxAuthors must be a whole number, 1 or more");
  }
  return bibliographyProcessor(maxAuthors);
}
