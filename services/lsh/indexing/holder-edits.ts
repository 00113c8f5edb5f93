/**
 * Which items have each keyword set. Most sets have one, and list it in a field. A set that many
 * share gets a sorted set, so that one item comes or goes at the same cost, and a lookup can read
 * just the first few.
 */
import type { Changes } from '../../../core/store/changes.ts';
import type { Rule } from '../../../core/store/contributions.ts';
import { readEach, readJson, topPaged } from '../../../core/store/paging.ts';
import type { Reader } from '../../../core/store/store.ts';
import type { Holders } from '../items.ts';
import type { Keys } from '../keys.ts';
import type { Move } from './item-edits.ts';

const MAX_LISTED = 32;

/** Resolves to how many items had each set before. */
export async function editHolders(
  stored: Reader,
  keys: Keys,
  moves: readonly Move[],
  changes: Changes,
): Promise<number[]> {
  const names = moves.map(({ set }) => set.name);
  const held = await readJson<Holders>(stored, keys.holders, names);

  return readEach(moves, async ({ set, joining, leaving }) => {
    const holders = held.get(set.name) ?? [];
    const key = keys.manyHolders(set.name);
    const many: Rule<string[]> = (ids, to) => ids.forEach((id) => to.score(key, id, 0));
    const wasMany = typeof holders === 'number';
    const before = wasMany ? holders : holders.length;
    const after = before + joining.length - leaving.length;

    if (wasMany && after > MAX_LISTED) {
      changes.replace(many, leaving, joining);
      changes.put(keys.holders, set.name, String(after));
      return before;
    }
    const old = wasMany ? (await topPaged(stored, key)).map(({ member }) => member) : holders;
    const gone = new Set(leaving);
    const ids = [...old.filter((id) => !gone.has(id)), ...joining].sort();
    const isMany = after > MAX_LISTED;
    changes.replace(many, wasMany ? old : undefined, isMany ? ids : undefined);
    changes.put(keys.holders, set.name, after === 0 ? null : JSON.stringify(isMany ? after : ids));
    return before;
  });
}
