import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ratings, titleTags } from '../../../schemas/ratings.ts';
import { MAX_ROW_LENGTH } from '../../../services/ingest/text/lines.ts';
import { ingestText } from './fixtures.ts';

const HEADER = 'userId,movieId,rating,timestamp\n';
const CLEAN = `${HEADER}1,007,4.5,1583280000\n2,8,0,1585094400\n`;
const RATINGS = [
  { user: '1', title: '007', rating: 4.5, timestamp: Date.UTC(2020, 2, 4) },
  { user: '2', title: '8', rating: 0, timestamp: Date.UTC(2020, 2, 25) },
];
const BARE = CLEAN.slice(HEADER.length);
const dated = (a: string, b: string) => `user,item,score,date\n1,007,4.5,${a}\n2,8,0,${b}\n`;

describe('the same ratings, however they were saved', () => {
  it.each<[string, string | Buffer]>([
    ['plain', CLEAN],
    ['no header', BARE],
    ['pipes, no last line end', BARE.replaceAll(',', '|').trim()],
    ['double colons', BARE.replaceAll(',', '::')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['aligned with spaces', CLEAN.replaceAll(',', '   ')],
    ['semicolons and decimal commas', BARE.replaceAll(',', ';').replace('.', ',')],
    ['a sep= line', `sep=~\n${CLEAN.replaceAll(',', '~')}`],
    ['a byte-order mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
    ['bare CR', CLEAN.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['a title and empty rows', `Ratings, March\n\n${CLEAN},,,\n  \n`],
    ['quoted and padded', CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ['trailing separators', BARE.replaceAll('\n', ',\n')],
    ['two files joined', CLEAN.replace('\n2', `\n\uFEFF${HEADER}2`)],
    [
      'other names and order',
      'Time,Score,x,Item_ID,User-ID\n1583280000000,4.5,a,007,1\n1585094400000,0,b,8,2',
    ],
    ['a list of changes', '1|007|-1.0|4.5|1583280000\n2|8|3.0|0|1585094400\n'],
    ['exponents', '1,007,4.5E+00,1.58328E+09\n2,8,0.0E+00,1.5850944E+09\n'],
    ['a Markdown fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ['ISO dates', dated('2020-03-04', '2020-03-25T02:00:00.000+02:00')],
    ['day first', dated('04/03/2020', '25/03/2020 00:00')],
    ['month first', dated('3/4/2020 12:00 AM', '3/25/2020')],
    ['month names', dated('4 Mar 2020', '"March 25, 2020"')],
    ['spreadsheet days', dated('43894', '43915')],
    ['grouped digits', dated('"1,583,280,000"', '1.585.094.400')],
  ])('%s', async (_, content) => {
    const { events, problems } = await ingestText(content);
    expect({ events, problems }).toEqual({ events: RATINGS, problems: [] });
  });
});

describe('doubt', () => {
  it.each(['43894', '20200304'])(
    'warns that %s is seconds unless it is called a date',
    async (day) => {
      const content = `${HEADER}1,007,4.5,${day}\n`;
      expect(await ingestText(content)).toMatchObject({
        events: [{ timestamp: Number(day) * 1000 }],
        warnings: [expect.stringMatching(/read as seconds.*--columns/)],
      });
      expect(
        await ingestText(content, { columns: ['user', 'title', 'rating', 'date'] }),
      ).toMatchObject({
        events: [RATINGS[0]],
        warnings: [],
      });
    },
  );

  it('refuses dates that could be either way round, until told', async () => {
    const content = dated('04/03/2020', '05/03/2020');
    const { events, file } = await ingestText(content);
    expect(events).toEqual([]);
    expect(file.reason).toMatch(/"04\/03\/2020".*--date-order/);
    expect((await ingestText(content, { dateOrder: 'dmy' })).events[0]).toEqual(RATINGS[0]);
  });

  it.each([
    ['unknown names', `a,b,c,d\n${BARE}`],
    ['unknown names under a padded title', `Export,,,\na,b,c,d\n${BARE}${BARE}`],
    ['names and numbers', 'Heat (1995)|4.1\nUp (2009)|3.5\n'],
    ['weights', '1,2,0.5182\n1,3,0.4471\n'],
    ['prose', 'Each title has a name and an id and genres\nof its own.\nSee below.\n'],
    ['any id and name', 'id,name,email\n1,Ann,ann@example.org\n'],
    ['two rating columns', 'user,item,rating,rating\n1,2,3,4\n'],
  ])('refuses a table of %s, and suggests the flags', async (_, content) => {
    const { events, file } = await ingestText(content);
    expect(events).toEqual([]);
    expect(file).toMatchObject({
      status: 'failed',
      reason: expect.stringMatching(/--as.*--columns/),
    });
  });

  it('takes the columns that it is given, with or without a header', async () => {
    const columns = ['title', '-', 'user', 'rating', 'timestamp'];
    const body = '007,x,1,4.5,1583280000\n8,y,2,0,1585094400\n';
    for (const content of [body, `a,b,c,d,e\n${body}`]) {
      expect(await ingestText(content, { columns })).toMatchObject({
        events: RATINGS,
        problems: [],
      });
    }
    await expect(ingestText(body, { columns: ['user', 'x'] })).rejects.toThrow('ratings need');
  });

  it('takes the usual order for a given kind, unless the header contradicts it', async () => {
    expect((await ingestText(`a,b,c,d\n${BARE}`, { kind: ratings })).events).toEqual(RATINGS);
    expect((await ingestText(`movie,b,c,d\n${BARE}`, { kind: ratings })).events).toEqual([]);
  });

  it('lets the name or the kind settle a vague shape, but not overrule a clear one', async () => {
    const pairs = '1,funny\n2,dark\n';
    expect((await ingestText(pairs)).file.status).toBe('failed');
    expect((await ingestText(pairs, {}, 'movies.csv')).file.kinds).toEqual(['titles']);
    expect((await ingestText(pairs, { kind: titleTags })).file.kinds).toEqual(['title-tags']);
    expect((await ingestText(BARE, {}, 'movies.csv')).events).toEqual(RATINGS);
  });

  it('warns of a last cell that seems to have lost its end', async () => {
    const whole = HEADER + BARE.repeat(6);
    expect((await ingestText(whole.trimEnd())).warnings).toEqual([]);
    expect((await ingestText(whole.slice(0, -4))).warnings).toEqual([
      expect.stringMatching(/^line 13 has no line end, and its timestamp "1585094" .*cut short/),
    ]);
  });

  it('warns of ids that a spreadsheet rewrote', async () => {
    const { warnings } = await ingestText(`${HEADER}1,318.0,4,1583280000\n`);
    expect(warnings).toEqual(['ids are kept as written, so title 318.0 is not 318']);
  });
});

describe('bad rows', () => {
  it('are rejected with their line, bytes and reason, and the rest go on', async () => {
    const bad = ['3,9,n/a,1583280000', '3,9,,1583280000', '3,9,4,5,1583280000', '3,9,4,2020-02-30'];
    const { events, rejects, problems } = await ingestText(`${HEADER}${bad.join('\n')}\n\n${BARE}`);
    expect(events).toEqual(RATINGS);
    expect(rejects.map(({ bytes }) => bytes.toString())).toEqual(bad);
    expect(problems).toEqual([
      '2: rating "n/a" is not a number',
      '3: rating is empty',
      '4: the row has 5 fields, not 4',
      '5: timestamp "2020-02-30" is not a time such as 2020-03-04T12:30',
    ]);
  });

  it('include a line past the limit', async () => {
    const { events, problems } = await ingestText(
      `${CLEAN}${'x'.repeat(MAX_ROW_LENGTH + 1)}\n${BARE}`,
    );
    expect(problems).toEqual([`4: the line is longer than ${MAX_ROW_LENGTH} characters`]);
    expect(events).toHaveLength(4);
  });
});

describe('titles and tags', () => {
  const names = (events: Record<string, unknown>[]) => events.map(({ name }) => name);

  it('reads keywords from one cell or from the rest of the row', async () => {
    const expected = [
      { id: '1', name: 'Up', keywords: ['a', 'b'], deleted: false },
      { id: '2', name: 'It', keywords: [], deleted: false },
    ];
    for (const content of [
      '1|Up|A|B\n2|It\n',
      '1|"Up"|"A|B"\n2|"It"|"(no genres listed)"\n',
      '1::Up::A|B\n2::It::\n',
    ]) {
      expect((await ingestText(content)).events).toEqual(expected);
    }
  });

  it('keeps a tag that starts with a colon', async () => {
    const { events } = await ingestText(
      '1::2::fun::1583280000\n1::2::sad::1583280000\n1::3:::-)::1583280000\n',
    );
    expect(events[2]).toEqual({ title: '3', tag: ':-)', deleted: false });
  });

  it('reads Windows-1252 lines among UTF-8 ones, and says so', async () => {
    const content = Buffer.concat([
      Buffer.from('1|Amélie|a\n'),
      Buffer.from('2|L\x92\xe9t\xc3\xa9|b\n', 'latin1'),
    ]);
    const { events, warnings } = await ingestText(content);
    expect(names(events)).toEqual(['Amélie', 'L’été']);
    expect(warnings).toEqual([expect.stringContaining('--encoding')]);
    const cyrillic = await ingestText(Buffer.from('1|\xcc\xe8\xf0|a\n', 'latin1'), {
      encoding: 'windows-1251',
    });
    expect(names(cyrillic.events)).toEqual(['Мир']);
  });

  it('joins the lines of a quoted cell, and goes on counting lines', async () => {
    const { events, problems } = await ingestText(
      'id,title,genres\n1,"One, ""two""\n\nand so, on, and\non",a\n2\n',
    );
    expect(names(events)).toEqual(['One, "two" and so, on, and on']);
    expect(problems).toEqual(['6: the row has 1 field, not 3']);
  });

  it('keeps a lone quote as text where fields are not quoted', async () => {
    const { events } = await ingestText('1|"Up|a\n2|It|b\n3|The 12"|c\n4|"Al" Live|d\n');
    expect(names(events)).toEqual(['"Up', 'It', 'The 12"', '"Al" Live']);
  });

  it('loses no row to stray quotes', async () => {
    const name = fc.constantFrom('Up', '"Up', 'Up"', '"Up"', '"Up" 2', '"Up, 2"', '"', '"""Up');
    await fc.assert(
      fc.asyncProperty(fc.array(name, { minLength: 1 }), async (cells) => {
        const rows = cells.map((cell, i) => `${i + 2},${cell},a\n`);
        const { events, rejects } = await ingestText(`id,title,genres\n${rows.join('')}`);
        const lines = [...events.map(({ id }) => Number(id)), ...rejects.map(({ line }) => line!)];
        expect(lines.sort((a, b) => a - b)).toEqual(cells.map((_, i) => i + 2));
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});
