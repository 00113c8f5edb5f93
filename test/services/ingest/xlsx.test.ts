import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { gzipSync, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { ingestPath, ingestText } from './fixtures.ts';

/** workbooks/generate.py says what each holds. */
const pathOf = (name: string) => fileURLToPath(new URL(`workbooks/${name}.xlsx`, import.meta.url));
const RATINGS = [
  { user: '1', title: '007', rating: 4.1, timestamp: Date.UTC(2020, 2, 4, 12, 30) },
  { user: '2', title: '123000', rating: 0, timestamp: Date.UTC(2020, 2, 25) },
];
const SHEET = 'xl/worksheets/sheet1.xml';

/** A workbook with one part spelt as another program would spell it. */
function edited(part: string, edit: (xml: string) => string, name = 'xlsxwriter'): Buffer {
  const parts = unzipSync(readFileSync(pathOf(name)));
  const xml = Buffer.from(parts[part]).toString();
  expect(edit(xml)).not.toBe(xml);
  return Buffer.from(zipSync({ ...parts, [part]: Buffer.from(edit(xml)) }, { level: 1 }));
}

describe('the same ratings', () => {
  it.each([
    'openpyxl',
    'iso-dates',
    'rich-inline',
    'xlsxwriter',
    'inline',
    '1904',
    'no-header',
    'report',
  ])('come from %s.xlsx', async (name) => {
    expect(await ingestPath(pathOf(name))).toMatchObject({
      events: RATINGS,
      problems: [],
      warnings: [],
    });
  });

  it.each<[string, string, (xml: string) => string]>([
    ['17 digits', SHEET, (xml) => xml.replace('>4.1<', '>4.1000000000000005<')],
    ['exponents', SHEET, (xml) => xml.replace('>123000<', '>1.23E+5<')],
    ['no references', SHEET, (xml) => xml.replace(/ r="\w+"/g, '')],
    ['indented XML', SHEET, (xml) => xml.replaceAll('><', '>\r\n  <')],
    ['prefixes', SHEET, (xml) => xml.replace(/<\/?(?=\w)/g, '$&x:').replace('xmlns=', 'xmlns:x=')],
    [
      'a guide to pronunciation',
      'xl/sharedStrings.xml',
      (xml) => xml.replace('007</t>', '$&<rPh sb="0" eb="1"><t>ゼロ</t></rPh>'),
    ],
  ])('come from a workbook with %s', async (_, part, edit) => {
    expect(await ingestText(edited(part, edit))).toMatchObject({ events: RATINGS, problems: [] });
  });

  it.each(['xlsxwriter', '1904'])('come from the unstyled day numbers of %s.xlsx', async (name) => {
    const book = edited(SHEET, (xml) => xml.replace(/(?<=r="D\d") s="\d+"/g, ''), name);
    const columns = ['user', 'title', 'rating', 'date'];
    expect((await ingestText(book, { columns })).events).toEqual(RATINGS);
  });

  it('come from a workbook in a pipe, or in an archive', async () => {
    const book = readFileSync(pathOf('openpyxl'));
    expect((await ingestPath('-', { stdin: Readable.from([book]) })).events).toEqual(RATINGS);
    expect((await ingestText(Buffer.from(zipSync({ 'a.xlsx': book })))).events).toEqual(RATINGS);
  });
});

it('says to gunzip a gzipped workbook', async () => {
  const { file } = await ingestText(Buffer.from(gzipSync(readFileSync(pathOf('openpyxl')))));
  expect(file).toMatchObject({ status: 'failed', reason: expect.stringContaining('gunzip it') });
});

it('reads sheets as the files of a folder, but for hidden ones', async () => {
  const { events, report } = await ingestPath(pathOf('sheets'));
  expect(report.files.map(({ path, kinds, reason }) => [basename(path), reason ?? kinds])).toEqual([
    ['Notes', expect.stringContaining('cannot tell')],
    ['Films', ['titles']],
    ['Tags', ['title-tags']],
    ['Old', 'the sheet is hidden'],
    ['Blank', 'it is empty'],
  ]);
  expect(events).toEqual([
    { id: '7', name: 'Amélie & <co>', keywords: ['a', 'b\nc', '_x0041_'], deleted: false },
    { id: '8', name: '1917', keywords: [], deleted: true },
    { id: '9', name: '03:10:00', keywords: [], deleted: false },
    { title: '7', tag: 'funny', deleted: false },
    { title: '8', tag: 'dark', deleted: false },
  ]);
});

it('rejects a row whose cells cannot be trusted, by its sheet and number', async () => {
  const { events, problems, rejects } = await ingestPath(pathOf('faults'));
  expect(events.map(({ user }) => user)).toEqual(['3', '7', '8']);
  expect(problems).toEqual([
    '2: title is the error #N/A',
    expect.stringMatching(/^4: rating is a formula with no saved result/),
    expect.stringMatching(/^5: title is a number of over 15 digits/),
    '6: rating "2020-05-04" is not a number',
    '10: rating is empty',
  ]);
  expect(rejects[0].source).toBe(`${pathOf('faults')}/Sheet1`);
  expect(String(rejects[0].bytes)).toBe('2,#N/A,4,1583280000,');
  expect((await ingestPath(pathOf('uncalculated'))).problems).toEqual([
    expect.stringMatching(/^2: title is a formula with no saved result/),
  ]);
});

it.each<[string, (xml: string) => string, RegExp]>([
  ['breaks off', (xml) => xml.slice(0, xml.indexOf('</sheetData>')), /damaged \(unclosed tag/],
  ['nests deeply', (xml) => xml.replace('<sheetData>', '<a>'.repeat(100)), /more than 64 deep/],
  ['has an endless cell', (xml) => xml.replace('>4.1<', `>${'1'.repeat(5e6)}<`), /over 4194304/],
  [
    'declares entities',
    (xml) => xml.replace('<worksheet', '<!DOCTYPE w [<!ENTITY a "4">]>$&').replace('4.1', '&a;'),
    /undefined entity/,
  ],
])('fails a sheet that %s', async (_, edit, reason) => {
  const { file } = await ingestText(edited(SHEET, edit));
  expect(file).toMatchObject({ status: 'failed', reason: expect.stringMatching(reason) });
});

it.each([
  ['.xls', Buffer.from('d0cf11e0a1b11ae1'.padEnd(1024, '0'), 'hex')],
  ['.ods', zipSync({ mimetype: Buffer.from('application/'), 'content.xml': Buffer.from('<a/>') })],
  ['no .xlsx', edited.bind(null, '_rels/.rels', (xml) => xml.replace('book.xml', 'book.bin'))],
])('says how to save a file that is %s', async (what, content) => {
  const { file } = await ingestText(
    Buffer.from(content instanceof Uint8Array ? content : content()),
  );
  expect(file.status).toBe('failed');
  expect(file.reason).toMatch(new RegExp(`${what}.*save it as .xlsx or CSV`));
});
