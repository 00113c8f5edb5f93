import * as field from '../core/events/fields.ts';
import { defineKind, type EventOf } from '../core/events/kind.ts';

/** Keeps every sum of ratings, and every sum of averages in fixed point, an exact integer. */
export const MAX_RATING = 10_000;
/** The first and last milliseconds of the years 0001 to 9999. */
export const [MIN_TIME, MAX_TIME] = [-62_135_596_800_000, 253_402_300_799_999];
const milliseconds = field.integer(MIN_TIME, MAX_TIME);

/** Only an explicit null withdraws a rating. An empty cell is more likely a mistake. */
const rating: field.Field<number | null> = (value, name) => {
  if (value === null) return null;
  const result = field.number(value, name);
  if (Math.abs(result) > MAX_RATING) {
    throw field.badValue(name, value, `is outside -${MAX_RATING} to ${MAX_RATING}`);
  }
  return result;
};

export const ratings = defineKind({
  name: 'ratings',
  schema: new URL('ratings.avsc', import.meta.url),
  fields: { user: field.id, title: field.id, rating, timestamp: field.optional(milliseconds) },
  identity: ['user', 'title'],
  key: 'title',
  clock: 'timestamp',
  deletedBy: { rating: null },
});

export const titles = defineKind({
  name: 'titles',
  schema: new URL('titles.avsc', import.meta.url),
  fields: {
    id: field.id,
    name: field.optional(field.label),
    keywords: field.listOf(field.keyword),
    deleted: field.flag,
  },
  identity: ['id'],
});

export const titleTags = defineKind({
  name: 'title-tags',
  schema: new URL('title-tags.avsc', import.meta.url),
  fields: { title: field.id, tag: field.keyword, deleted: field.flag },
  identity: ['title', 'tag'],
});

export type Rating = EventOf<typeof ratings>;
export type Title = EventOf<typeof titles>;
export type TitleTag = EventOf<typeof titleTags>;
