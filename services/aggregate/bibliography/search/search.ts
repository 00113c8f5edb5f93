/**
 * Finds the texts that match a pattern. The index only proposes: its rarest clue gives candidates,
 * and the pattern is tried on each, in order of id, until there are enough. When even the rarest is
 * in a large share of the texts, going through all ids in order gets there sooner.
 */
import { compareText } from '../../../../core/store/order.ts';
import { inPages, PAGE, readEach } from '../../../../core/store/paging.ts';
import { scanHash } from '../../../../core/store/scan.ts';
import type { Range, Reader } from '../../../../core/store/store.ts';
import type { Pattern } from './pattern.ts';
import type { WordIndex } from './word-index.ts';
import { cluesOf, spaced, trigramsOf } from './words.ts';

const MAX_CLUES = 8;
const COMMON_SHARE = 1 / 8;
const TEXTS_PER_READ = 100;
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
    const [rarest, ...others] = await this.leads(pattern);
    if (!rarest) return yield* this.everyId();
    let ids = await this.union(rarest.words.map((word) => this.index.idsWith(word)));
    for (const { words } of others) {
      if (ids.length > 1 && words.length <= MAX_SIFTING_WORDS) ids = await this.sift(ids, words);
    }
    ids.sort(compareText);
    for (let i = 0; i < ids.length; i += TEXTS_PER_READ) yield ids.slice(i, i + TEXTS_PER_READ);
  }

  /** Rarest first. None, if no clue is rare enough to be of use. */
  private async leads({ fragments }: Pattern): Promise<Lead[]> {
    const { views, index } = this;
    const all = [...new Set(fragments.flatMap(cluesOf))].sort((a, b) => b.length - a.length);
    const long = all.filter((clue) => trigramsOf(clue).length > 0);
    const common = Math.max(PAGE, COMMON_SHARE * (await views.size(index.ids, 'zset')));

    const leads = await readEach(
      (long.length > 0 ? long : all).slice(0, MAX_CLUES),
      async (clue) => {
        const words = await this.wordsHolding(clue, common);
        if (!words) return [];
        return { words, ids: sum(await this.sizes(words.map((word) => index.idsWith(word)))) };
      },
    );
    const sorted = leads.flat().sort((a, b) => a.ids - b.ids);
    return sorted[0] && sorted[0].ids <= common ? sorted : [];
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

  private async *everyId(): AsyncGenerator<string[]> {
    for (let offset = 0; ; offset += TEXTS_PER_READ) {
      const page = await this.views.top(this.index.ids, { offset, limit: TEXTS_PER_READ });
      yield page.map(({ member }) => member);
      if (page.length < TEXTS_PER_READ) return;
    }
  }

  private async union(keys: string[]): Promise<string[]> {
    const hashes = await readEach(keys, (key) => scanHash(this.views, key));
    return [...new Set(hashes.flatMap((hash) => [...hash.keys()]))];
  }

  private sizes(keys: string[]): Promise<number[]> {
    return readEach(keys, (key) => this.views.size(key, 'hash'));
  }
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
