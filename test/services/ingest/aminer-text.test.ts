import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { articles } from '../../../schemas/bibliography.ts';
import { aminerText } from '../../../services/ingest/formats/aminer-text.ts';
import { sourcesAt } from '../../../services/ingest/input/source.ts';
import { Joins } from '../../../services/ingest/joins/join.ts';
import { ingestText } from './fixtures.ts';

const tagged = (id: number) => `#*T\n#@A B,C\n#t2001\n#cV\n#index${id}\n#% \n#%7\n#!Long\nstory\n`;
const article = (id: number) =>
  articles.parse({
    id,
    title: 'T',
    authors: ['A B', 'C'],
    year: 2001,
    venue: 'V',
    references: ['7'],
    abstract: 'Long story',
  });

it('reads a line for each field, with or without blank lines between records', async () => {
  const { events } = await ingestText(`${tagged(1)}  \n${tagged(2)}${tagged(3)}`);
  expect(events).toEqual([1, 2, 3].map(article));
});

it('pairs authors with affiliations', async () => {
  const { events } = await ingestText('#index 1\n#* T\n#@ A, Jr.;B\n#o -;MIT\n');
  expect(events[0]!.authors).toEqual([
    { id: 'A, Jr.', name: 'A, Jr.', org: null },
    { id: 'B', name: 'B', org: 'MIT' },
  ]);
});

describe('a piece of a record lends nothing to the next', () => {
  it.each(['#%5\n#%6\n', '#%5\n#!Other\n\n', '#*No id\n#@A\n\n'])('as with %j', async (piece) => {
    const { events, problems } = await ingestText(piece + tagged(1));
    expect(events).toEqual([article(1)]);
    expect(problems).toEqual(['1: the record has no #index line']);
  });

  it('also where records begin with their id', async () => {
    const { events } = await ingestText('#* Lost\n#@ A\n\n#index 2\n#* Kept\n#@ B\n');
    expect(events).toMatchObject([{ id: '2', title: 'Kept' }]);
  });
});

describe('the last record', () => {
  const bare = '#*T\n#@A\n#t1\n#cV\n#index0';

  it('is cut short if it breaks off before a line that the others have', async () => {
    const { events, problems, file } = await ingestText(`${tagged(1)}\n${bare}`);
    expect(events).toEqual([article(1)]);
    expect(problems).toEqual(['11: the file breaks off in the middle of this record']);
    expect(file.status).toBe('failed');
  });

  it.each([
    [2, 'read'],
    [20, 'failed'],
  ])('without the abstract that %i others have leaves the file %s', async (count, status) => {
    const others = Array.from({ length: count }, (_, n) => tagged(n + 1));
    const { file } = await ingestText(`${others.join('\n')}\n${bare}\n`);
    expect(file.status).toBe(status);
  });

  it('draws a warning if it could be whole, but has no line end', async () => {
    const { events, warnings } = await ingestText(tagged(1) + tagged(2).trimEnd());
    expect(events).toEqual([1, 2].map(article));
    expect(warnings).toEqual([expect.stringContaining('no line end')]);
  });
});

it('makes the same of any jumble, however it is divided, and loses no line', async () => {
  const [source] = await sourcesAt('-', Readable.from([]));
  const context = { source: source!, options: {}, previous: undefined, warn() {} };
  function read(chunks: string[]) {
    const reader = aminerText(tagged(1), { ...context, joins: new Joins(false) })!;
    const outcomes = [...chunks.flatMap((chunk) => reader.read(chunk)), ...reader.end(false)];
    return { outcomes, cutShort: reader.isCutShort!() };
  }
  const token = fc.constantFrom(
    ...'#* #@ #t #index #% #! # 1 x , \n \n \n\n'.split(' '),
    tagged(2),
  );
  const jumble = fc.array(token, { maxLength: 25, size: 'max' }).map((all) => all.join(''));
  const linesOf = (text: string) => text.split('\n').filter((line) => line !== '');

  const property = fc.property(jumble, fc.nat(), (text, place) => {
    const whole = read([text]);
    const at = place % (text.length + 1);
    expect(read([text.slice(0, at), text.slice(at)])).toEqual(whole);
    expect(read(text.split(''))).toEqual(whole);
    expect(whole.outcomes.flatMap((outcome) => linesOf(outcome.text))).toEqual(linesOf(text));
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});
