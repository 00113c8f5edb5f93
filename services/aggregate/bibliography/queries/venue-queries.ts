import { NotFound } from '../../../../core/errors.ts';
import { page, rangeOf } from '../../../../core/queries/parameters.ts';
import { defineQuery } from '../../../../core/queries/query.ts';
import { topOfAll, topPaged } from '../../../../core/store/paging.ts';
import type { Reader } from '../../../../core/store/store.ts';
import type { Venue } from '../../../../schemas/bibliography.ts';
import { keys } from '../keys.ts';
import { exactly } from '../search/pattern.ts';
import { search } from '../search/search.ts';
import { placed, venues } from '../tables.ts';
import { titleIndex } from '../views/titles.ts';
import { VOLUME_SEPARATOR } from '../views/volumes.ts';
import { after, counted, countedRange, title, venue as name } from './parameters.ts';
import { listArticles, membersOf, rowsOf, yearsAfter } from './rows.ts';

export const venue = defineQuery({
  name: 'venue',
  description: "a venue's type and city, and how many articles it has",
  processor: 'bibliography',
  parameters: { name },
  arguments: ['name'],
  run: ({ name }, views) => requireVenue(views, name),
});

export const articlesInVenue = defineQuery({
  name: 'articles-in-venue',
  description: "a venue's articles",
  processor: 'bibliography',
  parameters: { name, ...page },
  arguments: ['name'],
  columns: ['id', 'title', 'year'],
  async run({ name, ...page }, views) {
    await requireVenue(views, name);
    return listArticles(views, await membersOf(views, keys.articlesIn(name), rangeOf(page)));
  },
});

export const venueOf = defineQuery({
  name: 'venue-of',
  description: 'where the articles with this title appeared',
  processor: 'bibliography',
  parameters: { title, ...page },
  arguments: ['title'],
  columns: ['id', 'title', 'venue', 'type'],
  async run({ title, ...page }, views) {
    const ids = await search(views, titleIndex, exactly(title), rangeOf(page));
    return rowsOf(views, placed, ids, ({ title, venue, type }, id) => ({ id, title, venue, type }));
  },
});

export const topVenues = defineQuery({
  name: 'top-venues',
  description: 'venues by how many articles they have',
  processor: 'bibliography',
  parameters: page,
  columns: ['venue', 'articles'],
  async run(page, views) {
    const top = await topPaged(views, keys.topVenues, rangeOf(page));
    return top.map(({ member, score }) => ({ venue: member, articles: score }));
  },
});

export const venueYears = defineQuery({
  name: 'venue-years',
  description: "a venue's years by how many articles they have",
  processor: 'bibliography',
  parameters: {
    venue: name.optional().describe('the one with most articles, unless given'),
    ...page,
  },
  arguments: ['venue'],
  columns: ['venue', 'year', 'articles'],
  async run({ venue: given, ...page }, views) {
    if (given !== undefined) await requireVenue(views, given);
    const venue = given ?? (await membersOf(views, keys.topVenues, { limit: 1 }))[0];
    if (venue === undefined) return [];
    const top = await topPaged(views, keys.venueYears(venue), rangeOf(page));
    return top.map(({ member, score }) => ({ venue, year: Number(member), articles: score }));
  },
});

export const volumes = defineQuery({
  name: 'volumes',
  description: "venues' volumes by how many articles they have",
  processor: 'bibliography',
  parameters: { after, ...counted },
  columns: ['venue', 'volume', 'articles'],
  examples: ['--after 2000 --more-than 12'],
  async run({ after, ...counted }, views) {
    const sets =
      after === undefined
        ? [keys.volumes]
        : (await yearsAfter(views, after)).map(keys.volumesSince);
    return (await topOfAll(views, sets, countedRange(counted))).map(({ member, score }) => {
      const [venue, volume] = member.split(VOLUME_SEPARATOR) as [string, string];
      return { venue, volume, articles: score };
    });
  },
});

export const cities = defineQuery({
  name: 'cities',
  description: 'cities by how many venues they have',
  processor: 'bibliography',
  parameters: counted,
  columns: ['city', 'venues'],
  async run(counted, views) {
    const top = await topPaged(views, keys.cities, countedRange(counted));
    return top.map(({ member, score }) => ({ city: member, venues: score }));
  },
});

/** A venue exists once it has a record or an article. */
async function requireVenue(
  views: Reader,
  name: string,
): Promise<Omit<Venue, 'deleted'> & { articles: number }> {
  const [[record], [articles]] = await Promise.all([
    venues.read(views, [name]),
    views.scores(keys.topVenues, [name]),
  ]);
  if (!record && !articles) throw new NotFound(`there is no venue ${JSON.stringify(name)}`);
  return { name, type: record?.type ?? null, city: record?.city ?? null, articles: articles ?? 0 };
}
