// A user's program, which is compiled strictly against the installed package, and then run.
import { connect, defineQuery, defineView, kinds, NotFound, parameter, table } from 'tailrace';

export const raters = defineView({
  name: 'raters',
  from: table(kinds.ratings).map(({ user }) => user),
  contribute: (user, to) => to.tally('raters', user.toLowerCase()),
});

export const rater = defineQuery({
  name: 'rater',
  description: "a user's number of ratings",
  view: raters,
  parameters: { user: parameter.id },
  run: async ({ user }, keys) => (await keys.scores('raters', [user]))[0] ?? 0,
});

const tailrace = await connect();
await tailrace.publish('ratings', { user: 'v', title: '318', rating: 2 });
const average: number = (await tailrace.query('title', { id: '318' })).average;
const names: (string | null)[] = (await tailrace.query('top-titles')).map(({ name }) => name);
const missing: unknown = await tailrace.query('talk', { id: '1' }).catch((error: unknown) => error);
console.log(average, names.length, missing instanceof NotFound);
await tailrace.close();

export async function neverCalled(): Promise<number> {
  tailrace.watch('rollup', { keyword: ['drama'] }).subscribe((rollup) => rollup?.titles.toFixed());
  await tailrace.publish('articles', { id: '1', authors: [{ name: 'Author 1' }] });
  // @ts-expect-error A rating needs its user.
  await tailrace.publish('ratings', { title: '318', rating: 2 });
  // @ts-expect-error There is no such kind.
  await tailrace.publish('films', { id: '1' });
  // @ts-expect-error There is no such query.
  await tailrace.query('titel', { id: '1' });
  // @ts-expect-error This query needs its id.
  await tailrace.query('title');
  // @ts-expect-error What a query is made of is no part of the interface.
  console.log(rater.ask);
  // @ts-expect-error Nor is what a kind is made of.
  console.log(kinds.ratings.parse);
  await tailrace.publish(kinds.ratings, { user: 'v', title: '318', rating: null });
  return tailrace.query(rater, { user: 'v' });
}
