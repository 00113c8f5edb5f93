import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ingestPath } from './fixtures.ts';

const datasets = process.env.TAILRACE_DATASETS;

describe.runIf(datasets)('published data sets', () => {
  it.each<[string, Record<string, string>]>([
    ['course-2022', { 'ratings-small.csv': '5 ratings', 'titles-small.csv': '7 titles' }],
    [
      'course-2023',
      {
        'movies_medium.csv': '9742 titles',
        'ratings_medium.csv': '100836 ratings',
        'ratings_medium_delta.csv': '15119 ratings',
      },
    ],
    [
      'ml-latest-small',
      {
        'movies.csv': '9742 titles',
        'ratings.csv': '100836 ratings',
        'tags.csv': '3683 title-tags',
      },
    ],
    ['movietweetings-10k', { 'movies.dat': '3096 titles', 'ratings.dat': '10000 ratings' }],
    ['goodbooks-sample', { 'books.csv': '99 titles', 'ratings.csv': '99 ratings' }],
  ])('%s gives every row, and nothing from its other files', async (folder, expected) => {
    const { report, problems, warnings } = await ingestPath(join(datasets!, folder));
    const read = report.files
      .filter(({ status }) => status !== 'skipped')
      .map(({ path, published, kinds }) => [basename(path), `${published} ${kinds[0]}`]);
    expect(Object.fromEntries(read)).toEqual(expected);
    expect([...problems, ...warnings]).toEqual([]);
  });
});
