import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ingestPath } from './fixtures.ts';

const datasets = process.env.TAILRACE_DATASETS;
const openAlex = (key: string) => `https://openalex.org/${key}`;

describe.runIf(datasets)('published bibliographies', () => {
  it.each([
    ['aminer', 6848],
    ['articles-coastal', 7473],
    ['dblp', 7123],
    ['openalex', 115],
  ])('%s gives every record', async (folder, published) => {
    const { report, problems, warnings } = await ingestPath(join(datasets!, folder));
    expect([...problems, ...warnings]).toEqual([]);
    expect(report.files.filter(({ status }) => status === 'failed')).toEqual([]);
    expect(report.published).toBe(published);
  });

  it.each([
    [
      'snapshot-2021-11-03.jsonl.gz',
      {
        id: openAlex('W1612067013'),
        year: 2008,
        venue: 'Healthcare quarterly (Toronto)',
        venueType: 'journal',
        volume: '11',
        issue: '1',
        pageStart: '92',
        pageEnd: '96',
        doi: '10.12927/hcq.2008.19503',
        abstract: expect.stringMatching(/^3C have a constant need to manage their /),
        authors: expect.arrayContaining([
          { id: openAlex('A2162240685'), name: 'Kevin J. Leonard', org: 'University of Toronto' },
        ]),
        fields: expect.arrayContaining(['health care']),
        references: Array(7).fill(expect.stringContaining(openAlex('W'))),
        reportedCitations: 22,
      },
    ],
    [
      'snapshot-2023-05-16.jsonl.gz',
      {
        id: openAlex('W4206759534'),
        title: "Manufacturers' Literature",
        authors: [],
        venue: 'Analytical Chemistry',
        venueType: 'journal',
        publisher: 'American Chemical Society',
      },
    ],
    [
      'api-snowball-3.json',
      {
        id: openAlex('W2250539671'),
        title: 'Glove: Global Vectors for Word Representation',
        authors: [{ name: 'Jeffrey Pennington' }, { name: 'Richard Socher' }, {}],
        venue: null,
        keywords: expect.arrayContaining(['computer science']),
        reportedCitations: 32_760,
      },
    ],
  ])("OpenAlex's %s gives a work its fields", async (file, work) => {
    const { events } = await ingestPath(join(datasets!, 'openalex', file));
    expect(events.find(({ id }) => id === work.id)).toMatchObject(work);
  });
});
