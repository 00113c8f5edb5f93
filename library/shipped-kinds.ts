/** Our kinds, as users see them. */
import type { EventOf } from '../core/events/kind.ts';
import { kindsByName, type ShippedKind } from '../schemas/kinds.ts';
import type { Kind } from './definitions.ts';

/** A null rating withdraws its row, so no table holds one. */
type RowOf<Event> = { [Field in keyof Event]: Field extends 'rating' ? number : Event[Field] };
type Published<K extends ShippedKind> = Kind<RowOf<EventOf<K>>, NonNullable<K['input']>>;

export type KindNamed = { [K in ShippedKind as K['name']]: Published<K> };

export const kinds: {
  readonly [Key in keyof typeof kindsByName]: Published<(typeof kindsByName)[Key]>;
} = kindsByName as never;
