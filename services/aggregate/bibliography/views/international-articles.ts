/** Each year's articles, by how many nationalities their authors have. */
import { defineView } from '../../../../core/views/view.ts';
import { keys, UNDATED } from '../keys.ts';
import { authored } from '../tables.ts';

export const internationalArticles = defineView({
  from: authored,
  contribute({ year, nationalities: { length } }, to, id) {
    if (length > 0) to.score(keys.international(year ?? UNDATED), id, length);
  },
});
