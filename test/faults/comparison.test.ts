import { expect, test } from 'vitest';
import { articles, authors, venues } from '../../schemas/bibliography.ts';
import { kinds } from '../../schemas/kinds.ts';
import { links } from '../../schemas/links.ts';
import { ratings, titles, titleTags } from '../../schemas/ratings.ts';
import { talks, talkTags, watchNext } from '../../schemas/talks.ts';
import type { Event } from '../support/pipeline.ts';
import { Trial } from './trial.ts';

const known: Event[] = [
  [titles, { id: 'a' }],
  [talks, { id: 'a' }],
  [talks, { id: 'b' }],
];

/** Events that the views never get, each with the questions that must then go wrong. */
const lost: [...Event, string[]][] = [
  [ratings, { user: 'u', title: 'a', rating: 3, timestamp: 0 }, ['averages', 'title']],
  [titles, { id: 'b', keywords: ['sea'] }, ['keywords', 'similar {"collection":"titles"']],
  [titleTags, { title: 'a', tag: 'sea' }, ['title', 'similar {"collection":"titles"']],
  [talks, { id: 'c' }, ['talks', 'pagerank {"graph":"watch-next"']],
  [talkTags, { talk: 'a', tag: 'sea' }, ['talks', 'similar {"collection":"talks"']],
  [watchNext, { talk: 'a', next: 'b' }, ['talks', 'pagerank {"graph":"watch-next"']],
  [
    articles,
    { id: 'a', year: 2000, authors: ['p', '*'], keywords: ['sea'] },
    [
      'article',
      'h-index',
      'similar {"collection":"articles"',
      'pagerank {"graph":"citations"',
      'pagerank {"graph":"collaboration"',
    ],
  ],
  [authors, { id: 'p', name: 'P' }, ['author']],
  [venues, { name: 'Acta Z', city: 'Bern' }, ['venue', 'cities']],
  [links, { from: 'a', to: 'b' }, ['pagerank {"graph":"links"']],
];

test('the comparison notices one lost event of any kind, in each view that reads it', async () => {
  const trial = await Trial.open();
  await trial.feeder.send(known);
  for (let rounds = 0; rounds < 10; rounds++) await trial.feeder.send();
  trial.up();
  expect(await trial.disagreements()).toEqual([]);

  for (const sent of [trial.feeder.sent, lost]) {
    expect(new Set(sent.map(([kind]) => kind))).toEqual(new Set(kinds));
  }
  for (const [kind, fields, questions] of lost) {
    const found = await trial.disagreementsWith([...trial.feeder.sent, [kind, fields]]);
    const unnoticed = questions.filter((start) => !found.some((line) => line.startsWith(start)));
    expect(unnoticed, kind.name).toEqual([]);
  }
});
