import { titleTags } from '../../../schemas/ratings.ts';
import { IGNORED, isId, isWords, type Layout } from '../table/layout.ts';
import { isTime } from '../table/times.ts';
import { TITLE_REFERENCES } from './titles.ts';

export const titleTagsLayout: Layout = {
  kind: titleTags,
  fileName: /tag|keyword/,
  columns: {
    title: { names: TITLE_REFERENCES, required: true },
    tag: { names: ['tag', 'tagname', 'keyword'], required: true },
    deleted: { names: ['deleted'] },
  },
  shapes: [
    // MovieLens 10M: who gave the tag, and when, are not kept.
    {
      columns: [
        [IGNORED, isId],
        ['title', isId],
        ['tag', isWords],
        [IGNORED, isTime],
      ],
    },
    {
      columns: [
        ['title', isId],
        ['tag', isWords],
      ],
      vague: true,
    },
  ],
};
