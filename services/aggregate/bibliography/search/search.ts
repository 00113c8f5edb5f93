/**
 * Finds the texts that match a pattern. The index only proposes: its rarest clue gives candidates,
 * and the pattern is tried on each, in order of id, until there are enough. When even the rarest is
 * in a large share of the texts, going through all ids in order is likely to get there sooner. But
 * common words can be rare together, so that is tried only until it has cost what the index would.
 */
import { compareText } from '../../../../core/store/order.ts';
import { inPages, PAGE, readEach } from '../../../../core/store/paging.ts';
import { scanHash } from '../../../../core/store/scan.ts';
import type { Range, Reader } from '../../../../core/store/store.ts';
import { sum } from '../../../../core/sum.ts';
import type { Pattern } from './pattern.ts';
import type { WordIndex } from './word-index.ts';
import { cluesOf, spaced, trigramsOf } from './words.ts';

const MAX_CLUES = 8;
const COMMON_SHARE = 1 / 8;
const TEXTS_PER_READ = 100;
/** About how many of a word's ids can be read for the cost of one text. */
const IDS_PER_TEXT = 8;
/** Looking an id up under this many words still costs less than reading its text. */
const MAX_SIFTING_WORDS = 4;

/** The words that hold a clue, and how many ids they have between them. */
interface Lead {
  words: string[];
  ids: number;
}

/** The ids of the matching texts, in order. */
export async function search(
  views: Reader,
  index: WordIndex,
  pattern: Pattern,
  { offset = 0, limit = Infinity }: Range = {},
): Promise<string[]> {
  const found: string[] = [];
  for await (const ids of new Search(views, index).candidates(pattern)) {
    const texts = await index.texts.read(views, ids);
    found.push(...ids.filter((_, i) => texts[i] !== undefined && pattern.matches(texts[i])));
    if (found.length >= offset + limit) break;
  }
  return found.slice(offset, offset + limit);
}

class Search {
  constructor(
    private readonly views: Reader,
    private readonly index: WordIndex,
  ) {}

  async *candidates(pattern: Pattern): AsyncGenerator<string[]> {
    const common = Math.max(PAGE, COMMON_SHARE * (await this.views.size(this.index.ids, 'zset')));
    const [rarest, ...others] = await this.leads(pattern, common);

    let last: string | undefined;
    if (!rarest || rarest.ids > common) {
      const most = rarest ? rarest.ids / IDS_PER_TEXT : Infinity;
      for (let offset = 0; offset < most; offset += TEXTS_PER_READ) {
        const page = await this.views.top(this.index.ids, { offset, limit: TEXTS_PER_READ });
        yield page.map(({ member }) => member);
        if (page.length < TEXTS_PER_READ) return;
        last = page.at(-1)!.member;
      }
    }
    const ids = await this.idsUnder(rarest!, others);
    const left = ids.filter((id) => last === undefined || compareText(id, last) > 0);
    for (let i = 0; i < left.length; i += TEXTS_PER_READ) yield left.slice(i, i + TEXTS_PER_READ);
  }

  /** Rarest first. Clues shorter than a trigram cost more to follow, so they are a last resort. */
  private async leads({ fragments }: Pattern, common: number): Promise<Lead[]> {
    const clues = [...new Set(fragments.flatMap(cluesOf))].sort((a, b) => b.length - a.length);
    const isShort = (clue: string): boolean => trigramsOf(clue).length === 0;
    const leads: Lead[] = [];
    for (const some of [clues.filter((clue) => !isShort(clue)), clues.filter(isShort)]) {
      const found = await readEach(some.slice(0, MAX_CLUES), (clue) => this.follow(clue, common));
      leads.push(...found.filter((lead) => lead !== undefined));
      if (leads.some(({ ids }) => ids <= common)) break;
    }
    return leads.sort((a, b) => a.ids - b.ids);
  }

  private async follow(clue: string, mostWords: number): Promise<Lead | undefined> {
    const words = await this.wordsHolding(clue, mostWords);
    return words && { words, ids: sum(await this.sizes(words.map((w) => this.index.idsWith(w)))) };
  }

  /** In order. */
  private async idsUnder(rarest: Lead, others: Lead[]): Promise<string[]> {
    let ids = await this.union(rarest.words.map((word) => this.index.idsWith(word)));
    for (const { words } of others) {
      if (ids.length > 1 && words.length <= MAX_SIFTING_WORDS) ids = await this.sift(ids, words);
    }
    return ids.sort(compareText);
  }

  /** Undefined if there are more than `most` words to look through. */
  private async wordsHolding(clue: string, most: number): Promise<string[] | undefined> {
    if (clue === spaced(clue.trim())) return [clue.trim()];
    const own = trigramsOf(clue);
    const isShort = own.length === 0;
    const trigrams = isShort
      ? (await this.union([this.index.trigrams])).filter((trigram) => trigram.includes(clue))
      : own;
    const keys = trigrams.map((trigram) => this.index.wordsWith(trigram));
    const sizes = await this.sizes(keys);
    // A word holds all of a clue's own trigrams, but only one of those that a short clue lies in.
    const size = isShort ? sum(sizes) : Math.min(...sizes);
    if (size > most) return undefined;
    const words = await this.union(isShort ? keys : [keys[sizes.indexOf(size)]!]);
    return words.filter((word) => spaced(word).includes(clue));
  }

  private async sift(ids: string[], words: string[]): Promise<string[]> {
    const held = await readEach(words, (word) =>
      inPages(ids, (page) => this.views.blobs(this.index.idsWith(word), page)),
    );
    return ids.filter((_, i) => held.some((entries) => entries[i] !== null));
  }

  private async union(keys: string[]): Promise<string[]> {
    const hashes = await readEach(keys, (key) => scanHash(this.views, key));
    return [...new Set(hashes.flatMap((hash) => [...hash.keys()]))];
  }

  private sizes(keys: string[]): Promise<number[]> {
    return readEach(keys, (key) => this.views.size(key, 'hash'));
  }
}
