/** Generated articles in the forms of dblp's and AMiner's dumps, with records of about their size. */
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Random } from '../../cli/demo/random.ts';

export function writeDblpXml(path: string, count: number): Promise<void> {
  return writeDump(path, ['<dblp>\n', '\n', '\n</dblp>\n'], count, (n, random) => {
    const authors = several(
      random,
      6,
      () => `<author>Ren&eacute; ${random.skewed(count)}</author>`,
    );
    return `<article mdate="2020-01-01" key="journals/generated/${n}">
${authors.join('\n')}
<title>On <i>generated</i> ${wordsOf(random, 6)}.</title>
<pages>1-${1 + random.below(30)}</pages>
<year>${1970 + random.below(55)}</year>
<volume>${1 + random.below(60)}</volume>
<journal>Journal ${random.skewed(2000)}</journal>
<ee>https://doi.org/10.0000/${n}</ee>
<url>db/journals/generated/index.html#${n}</url>
</article>`;
  });
}

/** An array on a single line, so that a reader cannot get by on lines. */
export function writeAminerJson(path: string, count: number): Promise<void> {
  return writeDump(path, ['[', ',', ']'], count, (n, random) =>
    JSON.stringify({
      id: n,
      title: wordsOf(random, 8),
      authors: several(random, 6, () => {
        const id = random.skewed(count);
        return { id, name: `Author ${id}`, org: `University ${id % 5000}` };
      }),
      year: 1970 + random.below(55),
      n_citation: random.skewed(1000),
      venue: { raw: `Journal ${random.skewed(2000)}`, type: 'J' },
      fos: several(random, 12, () => ({ name: wordsOf(random, 2), w: random.below(1e5) / 1e5 })),
      references: several(random, 20, () => random.skewed(count)),
      abstract: wordsOf(random, 100),
    }),
  );
}

function writeDump(
  path: string,
  [head, between, tail]: [string, string, string],
  count: number,
  record: (n: number, random: Random) => string,
): Promise<void> {
  const random = new Random(count);
  function* text(): Generator<string> {
    for (let n = 0; n < count; n++) yield (n === 0 ? head : between) + record(n, random);
    yield tail;
  }
  return pipeline(text, createWriteStream(path, { highWaterMark: 1 << 20 }));
}

function several<T>(random: Random, most: number, make: () => T): T[] {
  return Array.from({ length: 1 + random.below(most) }, make);
}

function wordsOf(random: Random, length: number): string {
  return Array.from({ length }, () => `word${random.skewed(50_000)}`).join(' ');
}
