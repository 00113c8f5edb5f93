/** What can be searched by similarity. Each default banding was chosen by its measured recall. */
import type { Kind } from '../../core/events/kind.ts';
import { articles } from '../../schemas/bibliography.ts';
import { titles, titleTags } from '../../schemas/ratings.ts';
import { talks, talkTags } from '../../schemas/talks.ts';
import type { Banding } from './signature.ts';

export interface Listing {
  name: string | null;
  keywords: readonly string[];
}

export interface Collection<Item extends object = object> {
  items: Kind<Item>;
  listing(item: Item): Listing;
  /** Rows that each give one more keyword to the item that is their key. */
  tags?: Kind<{ tag: string }>;
  banding: Banding;
}

const collection = <Item extends object>(definition: Collection<Item>): Collection => definition;

export const collections = {
  titles: collection({
    items: titles,
    listing: ({ name, keywords }) => ({ name, keywords }),
    tags: titleTags,
    banding: { bands: 42, rows: 3, seed: 1 },
  }),
  talks: collection({
    items: talks,
    listing: ({ title }) => ({ name: title, keywords: [] }),
    tags: talkTags,
    banding: { bands: 42, rows: 3, seed: 1 },
  }),
  articles: collection({
    items: articles,
    listing: ({ title, keywords, fields }) => ({ name: title, keywords: [...keywords, ...fields] }),
    banding: { bands: 64, rows: 2, seed: 1 },
  }),
};

export type CollectionName = keyof typeof collections;
export const collectionNames = Object.keys(collections) as CollectionName[];
