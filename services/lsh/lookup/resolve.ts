/** From keyword sets to the items that have them now, for many lookups at once. */
import { pageOf, type Page } from '../../../core/queries/parameters.ts';
import { compareText } from '../../../core/store/order.ts';
import { readEach, readJson, topPaged } from '../../../core/store/paging.ts';
import type { Holders, Item } from '../items.ts';
import type { IndexView } from './index-view.ts';
import type { Match } from './jaccard.ts';

export interface Found extends Match {
  id: string;
  name: string | null;
}

/** How many items, and so at most how many sets, a page can need when one item is left out. */
export function reachOf({ offset, limit }: Page): number {
  return offset + (limit || Infinity) + 1;
}

/** A page of each lookup's items: the most similar first, then by id. */
export async function resolve(
  { views, keys }: IndexView,
  lookups: readonly Match[][],
  page: Page,
  without?: string,
): Promise<Found[][]> {
  const names = lookups.flat().map(({ set }) => set.name);
  const holders = await readJson<Holders>(views, keys.holders, names);
  const crowded = [...holders.keys()].filter((name) => typeof holders.get(name) === 'number');
  await readEach(crowded, async (name) => {
    const first = await topPaged(views, keys.manyHolders(name), { limit: reachOf(page) });
    holders.set(
      name,
      first.map(({ member }) => member),
    );
  });

  const pages = lookups.map((matches) => {
    const rows = matches.flatMap(({ set, similarity }) =>
      ((holders.get(set.name) ?? []) as string[]).map((id) => ({ id, set, similarity })),
    );
    const others = rows.filter(({ id }) => id !== without);
    others.sort((a, b) => b.similarity - a.similarity || compareText(a.id, b.id));
    return pageOf(others, page);
  });

  const items = await readJson<Item>(
    views,
    keys.items,
    pages.flat().map(({ id }) => id),
  );
  // An item may have moved to another set since its holders were read.
  return pages.map((rows) =>
    rows.flatMap(({ id, set, similarity }) => {
      const item = items.get(id);
      return item?.set === set.name ? { id, name: item.name ?? null, set, similarity } : [];
    }),
  );
}
