/**
 * The best titles that pass some filters. There are two ways to find them: walk the ranking and test
 * each title, which is quick when many pass; or take all that pass one filter and sort them, which
 * is quick when few do. Walking no further than that filter is long costs at most twice the better.
 */
import { compareScored } from '../../../core/store/order.ts';
import { inPages, PAGE, topPaged } from '../../../core/store/paging.ts';
import { scanSet } from '../../../core/store/scan.ts';
import type { Reader, Scored } from '../../../core/store/store.ts';
import { keys } from './views.ts';

export interface Filter {
  size(): Promise<number>;
  all(): Promise<string[]>;
  test(ids: string[]): Promise<boolean[]>;
}

export function withKeyword(views: Reader, keyword: string): Filter {
  const key = keys.titlesWith(keyword);
  return {
    size: () => views.size(key, 'set'),
    all: () => scanSet(views, key),
    test: (ids) => views.contains(key, ids),
  };
}

export function ratedAtLeast(views: Reader, count: number): Filter {
  const above = count - 1;
  return {
    size: () => views.countAbove(keys.byCount, above),
    all: async () => (await topPaged(views, keys.byCount, { above })).map(({ member }) => member),
    test: async (ids) => (await views.scores(keys.byCount, ids)).map((n) => (n ?? 0) > above),
  };
}

/** At least the first `wanted` of the ranking's titles that pass, if there are as many. */
export async function bestTitles(
  views: Reader,
  ranking: string,
  filters: Filter[],
  wanted: number,
): Promise<string[]> {
  const sizes = await Promise.all(filters.map((filter) => filter.size()));
  const fewest = Math.min(...sizes);
  const passing = async (ids: string[]): Promise<string[]> => {
    const verdicts = await Promise.all(filters.map((filter) => filter.test(ids)));
    return ids.filter((_, i) => verdicts.every((passes) => passes[i]));
  };

  const best = new Set<string>();
  for (let offset = 0; offset + PAGE < fewest && wanted < fewest; offset += PAGE) {
    const page = await views.top(ranking, { offset, limit: PAGE });
    for (const id of await passing(page.map(({ member }) => member))) best.add(id);
    if (best.size >= wanted) return [...best];
  }

  const candidates = await inPages(await filters[sizes.indexOf(fewest)]!.all(), passing);
  const scores = await inPages(candidates, (ids) => views.scores(ranking, ids));
  return candidates
    .map((member, i) => ({ member, score: scores[i] }))
    .filter((row): row is Scored => row.score !== null)
    .sort(compareScored)
    .map(({ member }) => member);
}
