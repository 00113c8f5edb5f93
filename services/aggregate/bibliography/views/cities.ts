/** How many venues each city has. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { venues } from '../tables.ts';

export const cities = defineView({
  from: venues,
  contribute({ city }, to) {
    if (city !== null) to.tally(keys.cities, city);
  },
});
