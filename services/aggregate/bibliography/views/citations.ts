/** How often each id is cited, by the citing article's year. The cited article may come later. */
import { defineView } from '../../../../core/views/view.ts';
import { keys, UNDATED } from '../keys.ts';
import { articles } from '../tables.ts';

export const citations = defineView({
  from: articles,
  contribute({ id, year, references }, to) {
    const when = String(year ?? UNDATED);
    for (const cited of references) if (cited !== id) to.count(keys.citations(cited), when);
  },
});
