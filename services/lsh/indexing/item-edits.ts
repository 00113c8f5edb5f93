/**
 * A batch of events, merged into the stored items. The tables of core/views would do this too, but
 * they store every source row whole: an abstract for each article, and a field for each tag.
 */
import type { Changes } from '../../../core/store/changes.ts';
import { damaged } from '../../../core/store/damage.ts';
import { readBlobs, readJson } from '../../../core/store/paging.ts';
import type { Reader } from '../../../core/store/store.ts';
import type { Listing } from '../collections.ts';
import type { Item } from '../items.ts';
import { PROCESSOR, type Keys } from '../keys.ts';
import { addressOf, KeywordSet } from '../keyword-set.ts';

export interface ItemEdit {
  /** Null if the item was deleted, and absent if only its tags changed. */
  listing?: Listing | null;
  /** Whether each was last put, or deleted. */
  tags?: Map<string, boolean>;
}

/** The items that take up one keyword set, and those that give it up. */
export interface Move {
  set: KeywordSet;
  joining: string[];
  leaving: string[];
}

export async function editItems(
  stored: Reader,
  keys: Keys,
  edits: ReadonlyMap<string, ItemEdit>,
  changes: Changes,
): Promise<Move[]> {
  const items = await readJson<Item>(stored, keys.items, edits.keys());
  const addresses = [...items.values()].flatMap(({ set }) => (set ? addressOf(set) : []));
  const strung = [...(await readBlobs(stored, keys.sets, addresses)).values()];
  const held = new Map(strung.flatMap((s) => KeywordSet.split(s)).map((set) => [set.name, set]));

  const moves = new Map<string, Move>();
  const moveOf = (set: KeywordSet): Move =>
    moves.get(set.name) ?? moves.set(set.name, { set, joining: [], leaving: [] }).get(set.name)!;

  for (const [id, edit] of edits) {
    const before = items.get(id) ?? {};
    const from = before.set === undefined ? undefined : held.get(before.set);
    if (before.set && !from) throw damaged(PROCESSOR, `${keys.sets} has lost a keyword set`);
    const { item, set } = edited(before, from, edit);
    const json = JSON.stringify(item);
    if (json !== JSON.stringify(before)) changes.put(keys.items, id, json === '{}' ? null : json);
    if (item.set === before.set) continue;
    if (from) moveOf(from).leaving.push(id);
    if (set) moveOf(set).joining.push(id);
  }
  return [...moves.values()];
}

function edited(
  before: Item,
  from: KeywordSet | undefined,
  edit: ItemEdit,
): { item: Item; set?: KeywordSet } {
  const tagged = new Set(before.tags);
  edit.tags?.forEach((put, tag) => (put ? tagged.add(tag) : tagged.delete(tag)));
  const tags = tagged.size > 0 ? [...tagged].sort() : undefined;

  const listing = edit.listing === undefined ? listingOf(before, from) : edit.listing;
  if (!listing) return { item: { tags } };
  const { name, keywords } = listing;
  const set = tags || keywords.length > 0 ? KeywordSet.of([...keywords, ...tagged]) : undefined;
  const own = tags && [...new Set(keywords)].sort();
  return { item: { name, set: set?.name, tags, own }, set };
}

function listingOf({ name, own }: Item, set: KeywordSet | undefined): Listing | null {
  return name === undefined ? null : { name, keywords: own ?? set?.keywords() ?? [] };
}
