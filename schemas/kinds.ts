import type { Kind } from '../core/events/kind.ts';
import { articles, authors, venues } from './bibliography.ts';
import { links } from './links.ts';
import { ratings, titles, titleTags } from './ratings.ts';
import { talks, talkTags, watchNext } from './talks.ts';

export const kindsByName = {
  ratings,
  titles,
  titleTags,
  talks,
  talkTags,
  watchNext,
  articles,
  authors,
  venues,
  links,
};

export type ShippedKind = (typeof kindsByName)[keyof typeof kindsByName];

export const kinds: readonly Kind[] = Object.values(kindsByName);
