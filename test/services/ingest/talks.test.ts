import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ingest } from '../../../services/ingest/index.ts';
import { datasets } from '../../support/folders.ts';
import { Collector, folderOf, ingestPath, ingestText } from './fixtures.ts';

const countsOf = ({ files }) =>
  Object.fromEntries(files.map((f) => [basename(f.path), [f.published, f.skipped, f.rejected]]));

describe('plain tables', () => {
  it.each([
    [
      'id,title,speaker,views\n1,Tides,S1,"1,204"',
      'talks',
      { id: '1', speaker: 'S1', views: 1204 },
    ],
    ['talk,tag,deleted\n1,Ocean,true', 'talk-tags', { talk: '1', tag: 'ocean', deleted: true }],
    ['talk,next\n1,2', 'watch-next', { talk: '1', next: '2', url: null }],
  ])('%j holds %s', async (text, kind, event) => {
    const { events, file } = await ingestText(text);
    expect([file.kinds, events]).toMatchObject([[kind], [event]]);
  });

  it.each([
    ['talks.csv', 'talks'],
    ['top-rated-movies.csv', 'titles'],
  ])('without a speaker, %s holds %s', async (name, kind) => {
    expect((await ingestText('id,title,url\n1,Tides,u\n', {}, name)).file.kinds).toEqual([kind]);
  });
});

describe("TED's 2020 layout", () => {
  it('keeps the line breaks in a description', async () => {
    const { events } = await ingestText(
      'idx,main_speaker,title,details,posted,url,num_views\n' +
        'a1,S1,Tides,"In, and\n\n""out"".\n",Posted Apr 2020,u,\n',
    );
    expect(events).toMatchObject([
      {
        id: 'a1',
        speaker: 'S1',
        details: 'In, and\n\n"out".',
        posted: 'Posted Apr 2020',
        views: null,
      },
    ]);
  });

  it('is found under a title and above a total, though most lines are inside a cell', async () => {
    const { events, file } = await ingestText(
      'Export,,,\nidx,main_speaker,title,details\na1,S1,Tides,"In\nand\nout\nagain"\nTotal,,,\n',
    );
    expect(events).toMatchObject([{ id: 'a1', details: 'In\nand\nout\nagain' }]);
    expect(file).toMatchObject({ skipped: 2, rejected: 0 });
  });

  it('skips and counts the sign-in link', async () => {
    const { events, file } = await ingestText(
      'idx,url,watch_next_idx\na1,https://www.ted.com/session/new?context=x,f0\na1,u,b2\n',
    );
    expect(events).toMatchObject([{ talk: 'a1', next: 'b2', url: 'u' }]);
    expect(file).toMatchObject({ published: 1, skipped: 1, rejected: 0 });
  });
});

describe("TED's 2024 layout", () => {
  const FILES = {
    'final_list.csv':
      'id,slug,speakers,title,url\n1,tides,S1,Tides,u1\n2,bees,S2,Bees,u2\n,x,S3,No id,u3\n',
    'details.csv':
      'id,slug,interalId,description,duration,socialDescription,presenterDisplayName,publishedAt\n' +
      '1,tides,2,"In\nand out",60,Short,S1,2024-04-30T15:14:51Z\n9,gone,90,Unlisted,60,,S9,\n',
    'tags.csv': 'id,slug,internalId,tag\n2,bees,20,Nature\n',
    'related_videos.csv':
      'id,internalId,related_id,slug,title,duration,viewedCount,presenterDisplayName\n' +
      '1,2,20,bees,Bees,60,5,S2\n2,20,2,tides,Tides,60,5,S1\n1,2,77,lost,Lost,60,5,S7\n',
  };
  const names = Object.keys(FILES);

  it.each([[names], [names.toReversed()]])('joins %j', async (order) => {
    const folder = folderOf(FILES);
    const log = new Collector();
    const report = await ingest(
      log,
      order.map((name) => join(folder, name)),
    );
    expect(log.events).toMatchObject([
      { talk: '2', tag: 'nature' },
      {
        id: '1',
        title: 'Tides',
        speaker: 'S1',
        details: 'In\nand out',
        posted: '2024-04-30T15:14:51Z',
      },
      { id: '2', title: 'Bees', details: null },
      { talk: '1', next: '2', url: 'https://www.ted.com/talks/bees' },
      { talk: '2', next: '1' },
    ]);
    expect(countsOf(report)).toEqual({
      'final_list.csv': [2, 0, 1],
      'details.csv': [0, 1, 0],
      'tags.csv': [1, 0, 0],
      'related_videos.csv': [2, 1, 0],
    });
  });

  it('says what the talks lack when they come without their details', async () => {
    const { events, warnings } = await ingestText(FILES['final_list.csv']);
    expect(events).toMatchObject([{ details: null }, { details: null }]);
    expect(warnings).toEqual([expect.stringContaining('no details.csv')]);
  });

  it('publishes no details on their own, which would erase the titles', async () => {
    const { events, warnings } = await ingestText(FILES['details.csv']);
    expect(events).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/^skipped 2 rows .* final_list.csv$/)]);
  });

  it('resolves related videos on their own by the ids that they hold', async () => {
    const { events, warnings } = await ingestText(FILES['related_videos.csv']);
    expect(events).toMatchObject([{ next: '2' }, { next: '1' }]);
    expect(warnings).toEqual([expect.stringMatching(/^skipped 1 row whose related_id/)]);
  });

  it('follows the talks and the tags, and refuses to follow what needs a join', async () => {
    const stop = new AbortController();
    let failed = 0;
    let published = 0;
    const stopWhenDone = () => {
      if (failed === 2 && published === 3) stop.abort();
    };
    const { report } = await ingestPath(folderOf(FILES), {
      follow: true,
      signal: stop.signal,
      onFinished: ({ status }) => ((failed += +(status === 'failed')), stopWhenDone()),
      onProgress: (progress) => (({ published } = progress), stopWhenDone()),
    });
    const reasons = report.files.flatMap(({ reason }) => reason ?? []);
    expect(reasons).toEqual(Array(2).fill(expect.stringContaining('without --follow')));
    expect(report.published).toBe(3);
  });
});

it.runIf(datasets).each([
  [
    'ted-2020',
    {
      'tedx_dataset.csv': [4467, 0, 0],
      'tags_dataset.csv': [42566, 0, 0],
      'watch_next_dataset.csv': [858, 429, 0],
    },
  ],
  [
    'ted-2024',
    {
      'final_list.csv': [6412, 0, 0],
      'details.csv': [0, 0, 0],
      'tags.csv': [45075, 0, 0],
      'related_videos.csv': [15, 0, 0],
    },
  ],
])('the published %s gives every row', async (folder, counts) => {
  const { report, warnings } = await ingestPath(join(datasets!, folder));
  expect(countsOf(report)).toEqual({ LICENSE: [0, 0, 0], ...counts });
  expect(warnings).toEqual([]);
});
