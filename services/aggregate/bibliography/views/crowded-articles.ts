/** The articles with too many authors for those to count as each other's co-authors. */
import { defineView, type View } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { articles } from '../tables.ts';

export function crowdedArticles(maxAuthors: number): View {
  return defineView({
    from: articles,
    contribute({ id, authors }, to) {
      if (authors.length > maxAuthors) to.score(keys.crowded, id, authors.length);
    },
  });
}
