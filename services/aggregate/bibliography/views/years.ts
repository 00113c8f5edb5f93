/** How many articles each year has. A query with a year to start from finds the later ones here. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { articles } from '../tables.ts';

export const years = defineView({
  from: articles,
  contribute({ year }, to) {
    if (year !== null) to.tally(keys.years, String(year));
  },
});
