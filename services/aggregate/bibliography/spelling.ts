/** The name of an author whose profile gives none. Graphs name their nodes by the same rule. */
import { compareText } from '../../../core/store/order.ts';
import type { Counted } from '../../../core/views/group.ts';

/** The commonest. Of those that are equally common, the first in alphabetical order. */
export function usualSpelling(spellings: Counted<string | null>[]): string | null {
  let best: Counted<string> | undefined;
  for (const { value, count } of spellings) {
    if (value === null) continue;
    if (!best || (count - best.count || compareText(best.value, value)) > 0)
      best = { value, count };
  }
  return best?.value ?? null;
}
