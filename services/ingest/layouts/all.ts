import type { Layout } from '../table/layout.ts';
import { linksLayout } from './links.ts';
import { ratingsLayout } from './ratings.ts';
import { talksLayout, talkTagsLayout, watchNextLayout } from './talks.ts';
import { ted2024Layouts } from './ted-2024.ts';
import { titleTagsLayout } from './title-tags.ts';
import { titlesLayout } from './titles.ts';

/** Where two match a table equally well, and its name suggests neither, the earlier wins. */
export const layouts: readonly Layout[] = [
  ratingsLayout,
  titlesLayout,
  titleTagsLayout,
  talksLayout,
  talkTagsLayout,
  watchNextLayout,
  ...ted2024Layouts,
  linksLayout,
];
