/** The small parsers, each against an independent account of what it should give. */
import { Readable } from 'node:stream';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { BadEvent, UsageError } from '../../core/errors.ts';
import { number } from '../../core/events/fields.ts';
import { parseAddress } from '../../core/store/redis/address.ts';
import { like } from '../../services/aggregate/bibliography/search/pattern.ts';
import { eventsIn } from '../../services/api/body.ts';
import { decode } from '../../services/ingest/text/decode.ts';
import { parseRecord } from '../../services/ingest/json/parse.ts';
import { JsonRecords } from '../../services/ingest/json/records.ts';
import { plainNumber } from '../../services/ingest/table/plain-number.ts';
import { Rows } from '../../services/ingest/table/rows.ts';
import { timeReader } from '../../services/ingest/table/times.ts';
import { entitiesOf } from '../../services/ingest/xml/entities.ts';
import {
  chunkLengths,
  damagedBytes,
  damagedText,
  divided,
  seeded,
  unlessRefused,
} from './fuzzing.ts';

const textOf = (...tokens: string[]) =>
  fc.string({ unit: fc.constantFrom(...tokens), maxLength: 8 });

test('rows divide as papaparse divides them, unless one is reported', () => {
  const cell = textOf('a', ' ', ',', ';', '"', '\n', 'é');
  const table = fc.array(fc.tuple(fc.nat().map(String), cell, cell), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.property(
    table,
    fc.constantFrom(',', ';'),
    chunkLengths,
    (all, delimiter, lengths) => {
      const text = Papa.unparse(all, { delimiter, newline: '\n' });
      const found = [];
      const rows = new Rows(
        { delimiter, quoting: 'strict' },
        ({ length }) => length === 3,
        (row) => found.push(row),
      );
      for (const chunk of divided(text, lengths)) rows.push(chunk);
      rows.end(false);
      // A line within a cell that has a row's width is taken for a row, and the quote for unclosed.
      if (found.some(({ problem }) => problem)) expect(all.flat().join()).toContain('\n');
      else
        expect(found.map(({ cells }) => cells)).toEqual(
          Papa.parse(text, { delimiter, newline: '\n' }).data,
        );
    },
  );
  fc.assert(property, seeded(500));
});

const instant = fc.date({
  min: new Date('1975-01-01'),
  max: new Date('2200-01-01'),
  noInvalidDate: true,
});
const spellings: ((date: Date) => string)[] = [
  (date) => String(date.getTime()),
  (date) => date.toISOString(),
  (date) => date.toUTCString().slice('Mon, '.length),
  (date) => new Date(date.getTime() + 5.5 * 3_600_000).toISOString().replace('Z', '+05:30'),
  (date) => date.toLocaleString('en-US', { timeZone: 'UTC' }),
];
const spelt = fc.tuple(instant, fc.constantFrom(...spellings)).map(([date, spell]) => {
  const whole = new Date(date.setUTCMilliseconds(0));
  return { time: whole.getTime(), text: spell(whole) };
});

test('a time reads as it was written, and a damaged one is a number or is refused', () => {
  const read = timeReader({
    field: 'time',
    header: 'time',
    cells: [],
    dateOrder: 'mdy',
    warn() {},
  });
  const damaged = damagedText(
    spelt.map(({ text }) => text),
    [':', '/', 'T', 'Z', '+', ',', 'pm', '60'],
  );
  const property = fc.property(spelt, damaged, ({ time, text }, other) => {
    expect(read(text)).toBe(time);
    expect(unlessRefused(() => read(other), BadEvent)).not.toBeNaN();
  });
  fc.assert(property, seeded(500));
});

test('a number is what Number makes of it, or is refused', () => {
  const valid = fc
    .oneof(
      fc.double({ noNaN: true }),
      fc.nat(),
      fc.nat().map((n) => n / 100),
    )
    .map(String);
  const property = fc.property(damagedText(valid, ['e', '+', '0x', ',', '_']), (text) => {
    for (const read of [plainNumber(text), unlessRefused(() => number(text, 'n'), BadEvent)])
      if (read !== undefined)
        expect([read, /^[\s\d.e+-]+$/i.test(text)]).toEqual([Number(text), true]);
  });
  fc.assert(property, seeded(1000));
});

const json = fc
  .record({
    text: textOf('\\', '"', 'NaN', ':1234567890123456', 'NumberInt(1)'),
    value: fc.jsonValue({ maxDepth: 2 }),
  })
  .map((record) => JSON.stringify(record));
const damagedJson = damagedText(json, '{}[]",:\\'.split(''));

test('what JSON.parse takes for an object, the scanner does too, with the same text in it', () => {
  const property = fc.property(fc.oneof(json, damagedJson), (text) => {
    const expected = unlessRefused(() => JSON.parse(text), SyntaxError);
    const whole: string[] = [];
    const records = new JsonRecords((record, _, problem) => problem ?? whole.push(record));
    records.push(text);
    records.end();
    const parsed = whole.map((record) => unlessRefused(() => parseRecord(record), BadEvent));
    if (typeof expected?.text === 'string')
      expect(parsed.map((record) => record.text)).toEqual([expected.text]);
  });
  fc.assert(property, seeded(500));
});

test('a body is what JSON.parse makes of it, or is refused', () => {
  const property = fc.property(
    damagedJson.map((text) => Buffer.from(text)),
    (body) => {
      const expected = unlessRefused(() => JSON.parse(body.toString()), SyntaxError);
      const events = unlessRefused(() => eventsIn(body), UsageError, BadEvent);
      if (expected !== undefined) expect(events).toEqual([expected].flat());
    },
  );
  fc.assert(property, seeded(300));
});

test('an entity is its text with each reference replaced, or is refused', () => {
  const value = textOf('x', '&#65;', '&e0;', '&e1;', '&e2;', '&e3;');
  const property = fc.property(fc.array(value, { minLength: 3, maxLength: 3 }), (values) => {
    const entities = entitiesOf(
      values.map((text, i) => `<!ENTITY e${i} "${text}">`).join(''),
      undefined,
    );
    values.forEach((start, i) => {
      // Three entities without a loop are done in two passes.
      const pass = (text: string) => text.replace(/&e(\d);/g, (same, n) => values[n] ?? same);
      const text = pass(pass(start)).replaceAll('&#65;', 'A');
      const expected = text.includes('&') || text.length > 1000 ? undefined : text;
      expect(unlessRefused(() => entities(`e${i}`), BadEvent)).toBe(expected);
    });
  });
  fc.assert(property, seeded(300));
});

test('a pattern with its wildcards escaped matches its own text, whatever that holds', () => {
  const text = damagedText(fc.string({ unit: 'binary' }), '%_\\^$.*+?()[]{}|/'.split(''));
  const property = fc.property(
    text.map((raw) => raw.toWellFormed()),
    (text) => {
      like(text).matches(text);
      return like(text.replace(/[%_\\]/g, '\\$&')).matches(text);
    },
  );
  fc.assert(property, seeded(500));
});

test('a Redis URL reads as URL reads it, and no refusal repeats its password', () => {
  const secret = fc.string({ unit: 'grapheme', minLength: 1 }).map((text) => `hunter2${text}`);
  const url = fc
    .tuple(fc.constantFrom('redis', 'rediss'), secret, fc.integer({ min: 1, max: 65_535 }))
    .map(
      ([scheme, password, port]) =>
        `${scheme}://me:${encodeURIComponent(password)}@db.example:${port}/2`,
    );
  const tokens = ['@', ':', '/', '?', '%', ',', '[', ']', '+sentinel', '+cluster'];
  const property = fc.property(url, damagedText(url, tokens), (valid, damaged) => {
    const { hostname: host, port, password } = new URL(valid);
    expect(parseAddress(valid)).toMatchObject({
      hosts: [{ host, port: Number(port) }],
      password: decodeURIComponent(password),
      db: 2,
    });
    try {
      parseAddress(damaged);
    } catch (error) {
      expect([error instanceof UsageError, error.message.includes('hunter')]).toEqual([
        true,
        false,
      ]);
    }
  });
  fc.assert(property, seeded(500));
});

const decoded = async (chunks: Buffer[]) =>
  (await Readable.from(decode(Readable.from(chunks), undefined, () => {})).toArray()).join('');
const saved = fc.oneof(
  fc.tuple(
    textOf('a', 'é', '€', '😀', 'Ŵ', '\r', '\n').map((text) => `id${text}`),
    fc.constantFrom<(text: string) => Buffer>(
      (text) => Buffer.from(text),
      (text) => Buffer.from(`\uFEFF${text}`),
      (text) => Buffer.from(text, 'utf16le'),
      (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    ),
  ),
  fc.tuple(
    textOf('a', 'é', 'ü', '\r', '\n'),
    fc.constant((text: string) => Buffer.from(text, 'latin1')),
  ),
);

test('text decodes to what was saved, however it is divided', async () => {
  const property = fc.asyncProperty(saved, chunkLengths, async ([text, save], lengths) => {
    const chunks = divided(
      save(text),
      lengths.map((length) => 1 + (length % 4)),
    );
    expect(await decoded(chunks)).toBe(text.replace(/\r\n?/g, '\n'));
  });
  await fc.assert(property, seeded(300));
});

test('damaged bytes decode alike, however they are divided after the first chunk', async () => {
  const head = Buffer.from('A head that settles the encoding.\n'.repeat(8));
  const damaged = damagedBytes(saved.map(([text, save]) => save(text)));
  const property = fc.asyncProperty(damaged, chunkLengths, async (bytes, lengths) => {
    const chunks = divided(
      bytes,
      lengths.map((length) => 1 + (length % 4)),
    );
    expect(await decoded([head, ...chunks])).toBe(await decoded([head, bytes]));
  });
  await fc.assert(property, seeded(300));
});
