/**
 * How many articles each volume of a venue has. A volume can span years, so under each of its years
 * it is also listed with its articles from then on. Its count after some year is then its highest
 * score under any later one, and no query has to add anything up.
 */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { articles } from '../tables.ts';

/** Between a venue and its volume. Neither can hold a tab, and it sorts before their text. */
export const VOLUME_SEPARATOR = '\t';

export const volumes = defineView({
  from: articles.group('volumes', ({ venue, volume, year }) =>
    venue === null || volume === null ? [] : [[venue + VOLUME_SEPARATOR + volume, year]],
  ),
  contribute(years, to, volume) {
    const latestFirst = years.toSorted((a, b) => (b.value ?? -Infinity) - (a.value ?? -Infinity));
    let articles = 0;
    for (const { value: year, count } of latestFirst) {
      articles += count;
      if (year !== null) to.score(keys.volumesSince(year), volume, articles);
    }
    to.score(keys.volumes, volume, articles);
  },
});
