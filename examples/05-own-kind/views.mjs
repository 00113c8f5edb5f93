// A kind of event of your own, joined to titles: the minutes watched under each keyword.
import { defineKind, defineQuery, defineView, kinds, parameter, table } from 'tailrace';

/** @type {import('tailrace').Kind<{ id: string, title: string, minutes: number }>} */
const viewings = defineKind({
  name: 'viewings',
  schema: new URL('viewings.avsc', import.meta.url),
  identity: ['id'],
});

export const minutesByKeyword = defineView({
  name: 'minutes',
  from: table(viewings).join(
    'titles',
    table(kinds.titles).map(({ keywords }) => keywords),
    ({ title }) => [title],
    ({ minutes }, [keywords = []]) => ({ minutes, keywords }),
  ),
  contribute({ minutes, keywords }, to) {
    for (const keyword of keywords) to.tally('keywords', keyword, minutes);
  },
});

export const mostWatched = defineQuery({
  name: 'most-watched',
  description: 'keywords by minutes watched',
  view: minutesByKeyword,
  parameters: { top: parameter.count.default(10) },
  async run({ top }, keys) {
    const rows = await keys.top('keywords', { limit: top });
    return rows.map(({ member, score }) => ({ keyword: member, minutes: score }));
  },
});
