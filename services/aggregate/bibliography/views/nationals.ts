/** The authors of each nationality. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { authors } from '../tables.ts';

export const nationals = defineView({
  from: authors,
  contribute({ id, nationality }, to) {
    if (nationality !== null) to.score(keys.nationals(nationality), id, 0);
  },
});
