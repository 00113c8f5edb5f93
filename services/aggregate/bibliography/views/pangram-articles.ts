/** The articles whose authors' names together hold every letter from a to z. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { ALPHABET } from '../letters.ts';
import { authored } from '../tables.ts';

export const pangramArticles = defineView({
  from: authored,
  contribute({ letters }, to, id) {
    if (letters === ALPHABET) to.score(keys.pangrams, id, 0);
  },
});
