import * as field from '../core/events/fields.ts';
import { defineKind, type EventOf } from '../core/events/kind.ts';

export const talks = defineKind({
  name: 'talks',
  schema: new URL('talks.avsc', import.meta.url),
  fields: {
    id: field.id,
    title: field.optional(field.label),
    speaker: field.optional(field.label),
    details: field.optional(field.text),
    posted: field.optional(field.label),
    url: field.optional(field.text),
    views: field.optional(field.count),
    deleted: field.flag,
  },
  identity: ['id'],
});

export const talkTags = defineKind({
  name: 'talk-tags',
  schema: new URL('talk-tags.avsc', import.meta.url),
  fields: { talk: field.id, tag: field.keyword, deleted: field.flag },
  identity: ['talk', 'tag'],
});

export const watchNext = defineKind({
  name: 'watch-next',
  schema: new URL('watch-next.avsc', import.meta.url),
  fields: { talk: field.id, next: field.id, url: field.optional(field.text), deleted: field.flag },
  identity: ['talk', 'next'],
});

export type Talk = EventOf<typeof talks>;
export type WatchNext = EventOf<typeof watchNext>;
