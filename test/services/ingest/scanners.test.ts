import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { OnRecord } from '../../../services/ingest/text/cursor.ts';
import { parseRecord } from '../../../services/ingest/json/parse.ts';
import { JsonRecords } from '../../../services/ingest/json/records.ts';
import { XmlRecords } from '../../../services/ingest/xml/records.ts';
import { seeded } from '../../fuzz/fuzzing.ts';

type Scanner = typeof JsonRecords | typeof XmlRecords;

function scan(Scanner: Scanner, chunks: string[]) {
  const records: { text: string; line: number; problem: string | undefined }[] = [];
  const collect: OnRecord = (text, line, problem) => void records.push({ text, line, problem });
  const scanner = new Scanner(collect);
  for (const chunk of chunks) scanner.push(chunk);
  scanner.end();
  const whole = records.filter(({ problem }) => !problem).map(({ text }) => text);
  return { records, whole, cutShort: scanner.cutShort };
}

/** Scans it whole, a character at a time, and divided at each place in turn. */
function scanEveryWay(Scanner: Scanner, text: string) {
  const result = scan(Scanner, [text]);
  const ways = [text.split('')];
  for (let at = 1; at < text.length; at++) ways.push([text.slice(0, at), text.slice(at)]);
  const results = new Set(ways.map((chunks) => JSON.stringify(scan(Scanner, chunks))));
  expect([...results]).toEqual([JSON.stringify(result)]);
  for (const { text: record, line } of result.records) {
    const fromItsLine = text.split('\n').slice(line - 1);
    expect(fromItsLine[0]).toContain(record.split('\n')[0]);
  }
  return result;
}

const soupOf = (...tokens: string[]) =>
  fc.array(fc.constantFrom(...tokens), { maxLength: 40, size: 'max' }).map((all) => all.join(''));

describe('the JSON scanner', () => {
  const each = (all: object[], indent?: number) => all.map((x) => JSON.stringify(x, null, indent));
  const layouts: Record<string, (all: object[]) => string> = {
    lines: (all) => `${each(all).join('\n')}\n`,
    'an array of lines': (all) => `[\n${each(all).join(',\n')}\n]`,
    'leading commas': (all) => `[\n${each(all).join('\n,')}\n]`,
    'one line': (all) => JSON.stringify(all),
    'an indented array': (all) => JSON.stringify(all, null, 2),
    'joined braces': (all) => `[${each(all, 2).join(',')}]`,
    'a page': (results) => JSON.stringify({ meta: { a: [{}] }, results, group_by: [{}] }),
  };
  const named = Object.entries(layouts);
  const awkward = soupOf('"', '\\', '{', ']', '\n', 'NumberInt(1)', ':12345678901234567890', 'é');
  const record = fc.record(
    { text: awkward.map((text) => text.slice(0, 30)), value: fc.jsonValue({ maxDepth: 2 }) },
    { noNullPrototype: true },
  );

  it('finds what JSON.parse finds, in any layout and however the text is divided', () => {
    const layout = fc.constantFrom(...Object.values(layouts), (all: object[]) =>
      JSON.stringify(all, null, 1).replace(/^ +/gm, ''),
    );
    fc.assert(
      fc.property(fc.array(record, { maxLength: 3 }), layout, (all, write) => {
        const { whole, records, cutShort } = scanEveryWay(JsonRecords, write(all));
        expect(each(whole.map((text) => JSON.parse(text) as object))).toEqual(each(all));
        expect(whole.map((text) => parseRecord(text).text)).toEqual(all.map(({ text }) => text));
        expect([records.length, cutShort]).toEqual([all.length, false]);
      }),
      seeded(80),
    );
  });

  it('makes the same of any jumble, however it is divided', () => {
    const jumble = soupOf(...'{}[]",:\\\n x'.split(''), '{"a":1,"b":2}', '{"results":[', '{\n');
    fc.assert(
      fc.property(jumble, (text) => void scanEveryWay(JsonRecords, text)),
      seeded(300),
    );
  });

  const article = (id: number) => ({ id, title: 'T', authors: [{ id: 9, name: 'N' }], year: 1 });
  const five = [1, 2, 3, 4, 5].map(article);

  // A page is left out: a record in it that is torn inside a list may leave valid JSON behind.
  it.each(named.slice(0, -1))(
    'in %s, loses only the record that is torn, wherever it is',
    (_, write) => {
      const text = write(five);
      const { whole } = scan(JsonRecords, [text]);
      const torn = whole[2]!;
      // An indented record keeps its last line, or the next would not begin where it should.
      const keep = torn.includes('\n') ? torn.slice(torn.lastIndexOf('\n')) : '';
      for (let length = 1; length < torn.length - keep.length; length++) {
        const result = scan(JsonRecords, [text.replace(torn, torn.slice(0, length) + keep)]);
        expect(result.records).toHaveLength(5);
        expect(result.records.toSpliced(2, 1).map(({ text }) => text)).toEqual(
          whole.toSpliced(2, 1),
        );
        expect(result.cutShort).toBe(false);
      }
    },
  );

  it('finds the end of long damage, wherever a chunk ends', () => {
    const torn = `{"id":0,"title":"${'x'.repeat(2500)}`;
    const text = `[${each(five).toSpliced(1, 0, torn).join(',')}]`;
    for (let at = 1; at < text.length; at++) {
      const { records } = scan(JsonRecords, [text.slice(0, at), text.slice(at)]);
      expect(records.map(({ text }) => text).join()).toBe(text.slice(1, -1).replace('x,', 'x,,'));
    }
  });

  it.each(named.slice(1))('knows that %s is cut short, wherever it is cut', (_, write) => {
    const text = write(five);
    const { whole } = scan(JsonRecords, [text]);
    for (let length = 1; length < text.length; length++) {
      const start = text.slice(0, length);
      const kept = whole.filter((record) => start.includes(record));
      expect(scan(JsonRecords, [start])).toMatchObject({ cutShort: true, whole: kept });
    }
  });
});

describe('the XML scanner', () => {
  const record = (key: number) =>
    `<book key="${key}">\n<!-- </book> --><booktitle><![CDATA[<www>]]></booktitle>\n</book>`;
  const three = [1, 2, 3].map(record);
  const text = `<dblp><!-- <book key="0"> -->\n${three.join('')}<data key="4"/></dblp>`;

  it('finds the records, and none in comments, however the text is divided', () => {
    const { records, cutShort } = scanEveryWay(XmlRecords, text);
    expect(records.map(({ text }) => text)).toEqual([...three, '<data key="4"/>']);
    expect([records.map(({ line }) => line), cutShort]).toEqual([[2, 4, 6, 8], false]);
  });

  it('makes the same of any jumble, however it is divided', () => {
    const jumble = soupOf(
      ...'<book|</book|<www| key=|<title|<dblp|</dblp|<homonyms'.split('|'),
      ...'>|>|/>|<|<!--|-->|<![CDATA[|]]>|\n|x'.split('|'),
    );
    fc.assert(
      fc.property(jumble, (text) => void scanEveryWay(XmlRecords, text)),
      seeded(400),
    );
  });

  it('loses only the record that is torn, wherever it is', () => {
    const torn = '<book key="9">\n<title>T<!-- c --></title>\n</book>';
    for (let length = '<book '.length; length < torn.length - 1; length++) {
      const result = scan(XmlRecords, [three[0] + torn.slice(0, length) + three[1]]);
      expect([result.whole, result.records.length]).toEqual([three.slice(0, 2), 3]);
    }
  });

  it('knows that a document is cut short, wherever it is cut', () => {
    for (let length = 1; length < text.length; length++) {
      expect(scan(XmlRecords, [text.slice(0, length)]).cutShort, `at ${length}`).toBe(true);
    }
  });
});
