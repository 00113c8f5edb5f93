import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { articles } from '../../../schemas/bibliography.ts';
import { MAX_RECORD_LENGTH } from '../../../services/ingest/text/limits.ts';
import { folderOf, ingestPath, ingestText } from './fixtures.ts';

const titled = (title: string, key = 'k') => `<book key="${key}"><title>${title}</title></book>\n`;
const document = (dtd: string, ...titles: string[]) =>
  `<!DOCTYPE dblp ${dtd}>\n<dblp>\n${titles.map((title) => titled(title)).join('')}</dblp>`;

describe('dblp XML', () => {
  it('gives an article its fields', async () => {
    const { events } = await ingestText(
      gzipSync(`<inproceedings key="conf/x/1"><author>Yl&ouml;nen 0002</author>
        <author pid="1/2" orcid="0-1">B</author><editor>E</editor><year>1999</year>
        <title>On H<sub>2</sub>O,
          <i>&lt;wet&gt;</i></title><booktitle>X</booktitle><pages>3-9</pages><number>2</number>
        <ee>http://x.example</ee><ee>https://doi.org/10.1/a</ee><cite>...</cite><cite>k</cite>
      </inproceedings>`),
    );
    expect(events).toEqual([
      articles.parse({
        id: 'conf/x/1',
        kind: 'inproceedings',
        title: 'On H2O, <wet>',
        authors: ['Ylönen 0002', { id: '1/2', name: 'B' }],
        editors: ['E'],
        year: 1999,
        venue: 'X',
        venueType: 'conference',
        issue: '2',
        pageStart: '3',
        pageEnd: '9',
        doi: '10.1/a',
        references: ['k'],
      }),
    ]);
  });

  it("takes people's pages as profiles, and leaves out their namesakes", async () => {
    const { events, file } = await ingestText(`<dblpperson pid="1">
      <person key="homepages/1"><author pid="1">A</author><url>https://orcid.org/0-1</url></person>
      <homonyms><h><person key="homepages/2"><author pid="2">A 0002</author></person></h></homonyms>
      <r><www key="homepages/3"><author>B</author><author>Alias</author></www></r>
      <r><www key="www/w3c"><title>XML</title></www></r></dblpperson>`);
    expect(events).toMatchObject([
      { id: '1', name: 'A', orcid: '0-1' },
      { id: 'B', name: 'B' },
      { id: 'www/w3c', title: 'XML' },
    ]);
    expect(file).toMatchObject({ status: 'read', skipped: 1 });
  });

  it.each([
    ['ISO-8859-1', Buffer.from([0xe9]), 'é'],
    ['ISO-8859-1', Buffer.from('é'), 'é'],
    ['windows-1251', Buffer.from([0xe9]), 'й'],
  ])('is read as it declares: %s', async (encoding, bytes, title) => {
    const text = `<?xml version="1.0" encoding="${encoding}"?>${titled(bytes.toString('latin1'))}`;
    expect(await ingestText(Buffer.from(text, 'latin1'))).toMatchObject({
      events: [{ title }],
      warnings: [],
    });
  });

  it.each([
    [titled('R & D'), /left open/],
    [titled('a <i>b'), /not well-formed/],
    [titled('&constructor;'), /&constructor; is not defined/],
    [titled(`${'<i>'.repeat(1e5)}`), /nested more than 64/],
    [titled('x'.repeat(MAX_RECORD_LENGTH + 1e6)), /longer than/],
    ['<book key="k"><title>T</title>', /no <\/book>/],
    ['<bok key="k"><title>T</title></book>', /does not start as/],
    ['<book><title>T</title></book>', /no key/],
  ])('rejects one broken record alone (%#)', async (broken, reason) => {
    const { events, rejects, file } = await ingestText(
      titled('A', 'a') + broken + titled('B', 'b'),
    );
    expect(events.map(({ id }) => id)).toEqual(['a', 'b']);
    expect(rejects).toMatchObject([{ line: 2, reason: expect.stringMatching(reason) }]);
    expect(broken.startsWith(String(rejects[0]!.bytes))).toBe(true);
    expect(file.status).toBe('read');
  });

  it('without the end of its root fails, and keeps its records', async () => {
    const { events, file } = await ingestText(`<dblp>${titled('A')}`);
    expect([events.length, file.status]).toEqual([1, 'failed']);
    expect(file.reason).toContain('cut short');
  });

  it('keeps 5,000 authors', async () => {
    const names = Array.from({ length: 5000 }, (_, n) => `<author>N&eacute; ${n}</author>`);
    const { events } = await ingestText(`<article key="k">${names.join('\n')}</article>`);
    expect(events[0]!.authors).toHaveLength(5000);
  });
});

describe('entities', () => {
  const dtd = '<!-- <!ENTITY own "no"> --><!ENTITY own "&#x3b1;&eacute;">';

  it('come from the DTD beside the file', async () => {
    const folder = folderOf({ 'a.xml': document('SYSTEM "my.dtd"', '&own;&yuml;'), 'my.dtd': dtd });
    expect((await ingestPath(join(folder, 'a.xml'))).events).toMatchObject([{ title: 'αéÿ' }]);
  });

  it('never come from outside its folder', async () => {
    const outside = join(folderOf({ 'far.dtd': dtd }), 'far.dtd');
    const folder = folderOf({
      'far.dtd': dtd,
      'in/absolute': document(`SYSTEM "${outside}"`, '&own;'),
      'in/entity': document(`[<!ENTITY own SYSTEM "${outside}">]`, '&own;'),
      'in/named': document('SYSTEM "link.dtd"', '&own;'),
      'in/parent': document('SYSTEM "../far.dtd"', '&own;'),
      'in/url': document(`SYSTEM "file://${outside}"`, '&own;'),
    });
    symlinkSync(outside, join(folder, 'in/link.dtd'));
    const { events, problems } = await ingestPath(join(folder, 'in'));
    expect(events).toEqual([]);
    expect(problems).toEqual(Array(5).fill(expect.stringContaining('&own; is not defined')));
  });

  it('expand only so far', async () => {
    const laughs = [1, 2, 3, 4, 5, 6].map((n) => `<!ENTITY e${n} "${`&e${n - 1};`.repeat(10)}">`);
    const subset = `[<!ENTITY e0 "ha">${laughs.join('')}<!ENTITY loop "&loop;">]`;
    const titles = ['&e6;', '&loop;', '&e2;'.repeat(100_000), '&e1;'];
    const { events, problems } = await ingestText(document(subset, ...titles));
    expect(events).toMatchObject([{ title: 'ha'.repeat(10) }]);
    expect(problems).toEqual(
      [/expands past/, /expands past/, /expand too far/].map((x) => expect.stringMatching(x)),
    );
  });
});
