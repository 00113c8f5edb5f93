/**
 * How often each signature was asked, by all processes. It is a Misra-Gries summary: exact up to
 * 2,000 signatures; past that the 1,000 commonest stay, each less the count of the next. A count is
 * then short by under a thousandth of all lookups, and a signature that turns hot late still gets in.
 *
 * Counters are scores, not hash fields: adding to a score cannot fail, and a commit that failed
 * midway would stop the owner's.
 */
import { randomUUID } from 'node:crypto';
import { setControl } from '../../../core/runtime/control/control.ts';
import { topPaged } from '../../../core/store/paging.ts';
import type { Write } from '../../../core/store/store.ts';
import type { IndexView } from '../lookup/index-view.ts';
import type { Signature } from '../signature.ts';

const KEPT = 1000;
export const MAX_COUNTED = 2 * KEPT;

export async function countLookups(
  index: IndexView,
  signatures: readonly Signature[],
  hits: number,
): Promise<void> {
  const { views, keys } = index;
  const asked = new Map<string, number>();
  for (const packed of signatures.map((signature) => signature.pack())) {
    asked.set(packed, (asked.get(packed) ?? 0) + 1);
  }
  const totals = { lookups: signatures.length, hits, misses: signatures.length - hits };
  const counts = new Map(Object.entries(totals).filter(([, count]) => count > 0));

  const [counted, size] = await Promise.all([
    index.commit([adding(keys.histogram, asked), adding(keys.counts, counts)]),
    views.size(keys.histogram, 'zset'),
  ]);
  if (counted && size > MAX_COUNTED) await trim(await index.reopen());
}

/** It subtracts, so lookups counted meanwhile are kept. Of two that trim at once, one is refused. */
async function trim(index: IndexView): Promise<void> {
  const { views, keys, epoch } = index;
  const rows = await topPaged(views, keys.histogram, { limit: 2 * MAX_COUNTED });
  if (rows.length <= MAX_COUNTED) return;
  const floor = rows[KEPT]!.score;
  const cuts = new Map(rows.map(({ member, score }) => [member, -Math.min(score, floor)]));
  await index.commit(
    [adding(keys.histogram, cuts), ...setControl({ [keys.epoch]: randomUUID() })],
    {
      [keys.epoch]: epoch,
    },
  );
}

function adding(key: string, amounts: Map<string, number>): Write {
  return { op: 'addToScores', key, names: [...amounts.keys()], values: [...amounts.values()] };
}
