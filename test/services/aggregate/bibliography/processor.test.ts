import { expect, test } from 'vitest';
import { articles, authors } from '../../../../schemas/bibliography.ts';
import { bibliographyProcessor } from '../../../../services/aggregate/bibliography/processor.ts';
import { authorsOf } from '../../../../services/aggregate/bibliography/queries/article-queries.ts';
import { author } from '../../../../services/aggregate/bibliography/queries/author-queries.ts';
import { countingWrites, Pipeline, type Event } from '../../../support/pipeline.ts';

const team = (size: number) =>
  Array.from({ length: size }, (_, n) => ({ id: `a${n}`, name: `Author ${n}` }));

test('an article with 5,000 authors costs a few writes for each, and ties none of them', async () => {
  const { counted, written } = countingWrites(bibliographyProcessor());
  const pipeline = Pipeline.forTest([counted]);
  await pipeline.apply([
    [articles, { id: 'crowd', authors: team(5000), fields: ['physics'], references: ['trio'] }],
    [articles, { id: 'trio', authors: team(3), references: ['crowd'] }],
  ]);
  expect(written.cells).toBeLessThan(20 * 5000);
  expect(await pipeline.ask(authorsOf, { article: 'crowd', limit: 0 })).toEqual(team(5000));
  expect(await pipeline.ask(author, { id: 'a0' })).toMatchObject({
    articles: 2,
    coauthors: 2,
    citations: 2,
    hIndex: 1,
  });
  expect(await (await pipeline.keyspace()).top('crowded-articles')).toEqual([
    { member: 'crowd', score: 5000 },
  ]);
});

test("a new article or biography costs no more for an author's many other articles", async () => {
  const { counted, written } = countingWrites(bibliographyProcessor());
  const pipeline = Pipeline.forTest([counted]);
  const article = (id: number): Event => [
    articles,
    { id, authors: team(1), venue: `Journal ${id}`, venueType: 'journal', keywords: ['k'] },
  ];
  await pipeline.apply(Array.from({ length: 300 }, (_, id) => article(id)));
  written.cells = 0;
  await pipeline.apply([article(300), [authors, { id: 'a0', bio: 'Prolific.' }]]);
  expect(written.cells).toBeLessThan(12);
  expect(await pipeline.ask(author, { id: 'a0' })).toMatchObject({
    articles: 301,
    bio: 'Prolific.',
  });
});

test('the config file can set maxAuthors, and nothing else', () => {
  const processor = bibliographyProcessor();
  expect(processor.configure!({ maxAuthors: 50 }).settings).toEqual({ maxAuthors: 50 });
  expect(() => processor.configure!({ maxAuthors: 0.5 })).toThrow(/whole number/);
  expect(() => processor.configure!({ max: 50 })).toThrow(/no setting "max"/);
});
