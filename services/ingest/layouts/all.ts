import type { Layout } from '../table/layout.ts';
import { ratingsLayout } from './ratings.ts';
import { titleTagsLayout } from './title-tags.ts';
import { titlesLayout } from './titles.ts';

/** Where two match a table equally well, and its name suggests neither, the earlier wins. */
export const layouts: readonly Layout[] = [ratingsLayout, titlesLayout, titleTagsLayout];
