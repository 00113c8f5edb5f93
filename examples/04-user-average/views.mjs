// Each user's average rating. A changed or withdrawn rating needs no code of its own.
import { defineQuery, defineView, kinds, NotFound, parameter, table } from 'tailrace';

export const userAverages = defineView({
  name: 'user-averages',
  version: 1,
  from: table(kinds.ratings),
  contribute({ user, rating }, to) {
    to.count(`user:${user}`, 'count');
    to.count(`user:${user}`, 'sum', Math.round(rating * 1000));
    to.mean(`user:${user}`, 'average', { sum: 'sum', count: 'count', scale: 1000 });
  },
});

export const userAverage = defineQuery({
  name: 'user-average',
  description: "a user's average rating",
  view: userAverages,
  parameters: { user: parameter.id },
  arguments: ['user'],
  async run({ user }, keys) {
    const [count, average] = await keys.fields(`user:${user}`, ['count', 'average']);
    if (!count) throw new NotFound(`${user} has rated nothing`);
    return { user, count: Number(count), average: Number(average) };
  },
});
