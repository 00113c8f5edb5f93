import * as field from '../core/events/fields.ts';
import { defineKind, type EventOf } from '../core/events/kind.ts';

export const links = defineKind({
  name: 'links',
  schema: new URL('links.avsc', import.meta.url),
  fields: { from: field.id, to: field.id, deleted: field.flag },
  identity: ['from', 'to'],
});

export type Link = EventOf<typeof links>;
