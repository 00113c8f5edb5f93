/**
 * A generated bibliography with the skew of a real one. Words, keywords, fields, venues and
 * organisations follow Zipf's law. There is an author for every two articles: most write one or two,
 * a few write hundreds, and they tend to write with the same colleagues. An article has about three
 * and a half authors, nine title words, four keywords, three fields and eight references, which go
 * to earlier articles and favour a few. There are no abstracts.
 */
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Random } from '../../cli/demo/random.ts';
import type { Article, Author, Venue } from '../../schemas/bibliography.ts';

const WORDS = 100_000;
const KEYWORDS = 30_000;
const FIELDS = 2000;
const NATIONS = 60;
const CITIES = 150;
const [FIRST_YEAR, YEARS] = [1970, 55];
/** One article in this many has a team of twenty to eighty. */
const LARGE_TEAM = 400;

const [CONSONANTS, VOWELS] = ['tnsrlcdmpgbhfvkwzjxq', 'eaiouy'];

/** A made-up word, a different one for each number, and shorter for the lower ones. */
export function word(n: number): string {
  const syllables = CONSONANTS.length * VOWELS.length;
  const syllable =
    CONSONANTS[n % CONSONANTS.length]! + VOWELS[Math.floor((n % syllables) / CONSONANTS.length)]!;
  return n < syllables ? syllable : `${syllable}n${word(Math.floor(n / syllables) - 1)}`;
}

const capital = (text: string): string => text[0]!.toUpperCase() + text.slice(1);
export const nation = (n: number): string => `nation ${n + 1}`;
export const organisation = (n: number): string => `University of ${capital(word(20_000 + n))}`;

export class Bibliography {
  readonly authors: Pick<Author, 'id' | 'name' | 'nationality'>[];
  readonly venues: Omit<Venue, 'deleted'>[];
  private readonly organisations: string[];

  constructor(readonly size: number) {
    const random = new Random(size);
    this.authors = Array.from({ length: Math.ceil(size / 2) }, (_, n) => ({
      id: String(2_000_000_000 + n),
      name: `${capital(word(120 + random.skewed(8000)))} ${capital(word(120 + random.skewed(60_000, 20)))}`,
      nationality: nation(random.skewed(NATIONS, 2)),
    }));
    this.organisations = this.authors.map(() => organisation(random.skewed(size / 40, 30)));
    this.venues = Array.from({ length: Math.ceil(size / 100) }, (_, n) => {
      const type = random.next() < 0.45 ? 'journal' : 'conference';
      const name = `${capital(type)} of ${capital(word(500 + n))}`;
      return { name, type, city: `City ${1 + random.skewed(CITIES)}` };
    });
  }

  /** The nth article. Each `draft` of it has the same id and everything else drawn anew. */
  article(n: number, draft = 0): Partial<Article> {
    const random = new Random(Math.imul(n + draft * this.size, 0x2545f491));
    const some = <T>(count: number, draw: () => T): T[] => Array.from({ length: count }, draw);
    const distinct = <T>(count: number, draw: () => T): T[] => [...new Set(some(count, draw))];
    const year = FIRST_YEAR + Math.floor(YEARS * (n / this.size) ** 0.3);
    return {
      id: idOf(n),
      title: capital(some(5 + random.below(9), () => word(random.skewed(WORDS, 2))).join(' ')),
      year,
      authors: this.team(random).map((a) => ({
        id: this.authors[a]!.id,
        name: this.authors[a]!.name,
        org: this.organisations[a]!,
      })),
      venue: this.venues[random.skewed(this.venues.length, 20)]!.name,
      volume: String(year - FIRST_YEAR + 1 + Number(random.next() < 0.1)),
      doi: `10.5555/generated.${n}`,
      keywords: distinct(random.below(9), () => word(200 + random.skewed(KEYWORDS))),
      fields: distinct(
        1 + random.below(5),
        () => `${word(200 + random.skewed(FIELDS, 2))} studies`,
      ),
      references: distinct(n === 0 ? 0 : random.below(17), () => idOf(random.skewed(n, n / 200))),
    };
  }

  /** Writes articles.jsonl, authors.jsonl and venues.jsonl. */
  async write(folder: string): Promise<void> {
    await mkdir(folder, { recursive: true });
    await writeLines(join(folder, 'articles.jsonl'), this.size, (n) => this.article(n));
    await writeLines(join(folder, 'authors.jsonl'), this.authors.length, (n) => this.authors[n]!);
    await writeLines(join(folder, 'venues.jsonl'), this.venues.length, (n) => this.venues[n]!);
  }

  private team(random: Random): number[] {
    const { length } = this.authors;
    const anyone = (): number => random.skewed(length, length / 400);
    const lead = anyone();
    const colleague = (): number =>
      random.next() < 0.6 ? (lead + random.below(12)) % length : anyone();
    const others = random.below(LARGE_TEAM) === 0 ? 20 + random.below(60) : random.skewed(9, 3);
    return [...new Set([lead, ...Array.from({ length: others }, colleague)])];
  }
}

/** Seven digits or more, in no order of time. */
function idOf(n: number): string {
  return String(1_000_000 + ((n * 7_368_787) % 99_000_011));
}

export function writeLines(path: string, count: number, row: (n: number) => object): Promise<void> {
  return pipeline(function* () {
    for (let n = 0; n < count; n++) yield `${JSON.stringify(row(n))}\n`;
  }, createWriteStream(path));
}
