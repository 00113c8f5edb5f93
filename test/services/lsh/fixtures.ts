import fc from 'fast-check';
import type { Processor } from '../../../core/runtime/processor.ts';
import { titles, titleTags } from '../../../schemas/ratings.ts';
import { lshProcessor } from '../../../services/lsh/processor.ts';
import type { Event } from '../../support/pipeline.ts';

export const IDS = ['1', '01', '10', '__proto__', '{x}', 'a:b', '*', 'é😀'];
export const KEYWORDS = ['drama', 'war', 'a:b', 'constructor', 'é', 'dramas'];

/** With these settings, sets that have a keyword in common all but surely share a bucket. */
export const exhaustive: Processor = lshProcessor.configure!({ titles: { bands: 128, rows: 1 } });

export const title = (id: string | number, ...keywords: string[]): Event => [
  titles,
  { id: String(id), name: `Title ${id}`, keywords },
];
export const deletion = (id: string | number): Event => [titles, { id: String(id), deleted: true }];
export const times = <T>(count: number, make: (i: number) => T) =>
  Array.from({ length: count }, (_, i) => make(i));

const id = fc.constantFrom(...IDS);
const deleted = fc.constantFrom(false, false, true);
const of = (kind, fields) => fc.record(fields).map((event): Event => [kind, event]);

export const batches = fc.array(
  fc.array(
    fc.oneof(
      of(titles, {
        id,
        name: fc.constantFrom(null, 'A'),
        keywords: fc.subarray(KEYWORDS),
        deleted,
      }),
      of(titleTags, { title: id, tag: fc.constantFrom(...KEYWORDS), deleted }),
    ),
    { minLength: 1, maxLength: 8 },
  ),
  { minLength: 3, maxLength: 6 },
);

export const deleteEverything = IDS.flatMap((id): Event[] => [
  deletion(id),
  ...KEYWORDS.map((tag): Event => [titleTags, { title: id, tag, deleted: true }]),
]);
