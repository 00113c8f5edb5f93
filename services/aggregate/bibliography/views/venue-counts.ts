/** How many articles each venue has, in all and in each year. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { articles } from '../tables.ts';

export const venueCounts = defineView({
  from: articles,
  contribute({ venue, year }, to) {
    if (venue === null) return;
    to.tally(keys.topVenues, venue);
    if (year !== null) to.tally(keys.venueYears(venue), String(year));
  },
});
