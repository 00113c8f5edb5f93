/** Forms of value that several bibliographic sources share. */
import { BadEvent } from '../../../core/errors.ts';
import { MAX_RECORD_LENGTH, TOO_LONG } from '../text/limits.ts';
import { isObject, type JsonObject } from '../json/parse.ts';

const MAX_ABSTRACT_WORDS = 100_000;
const DOI_RESOLVER = /^\s*https?:\/\/(?:dx\.)?doi\.org\//i;
const ORCID_SITE = /^\s*https?:\/\/orcid\.org\//i;

export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

/** Anything but a list is passed on as it is, for the event's field to refuse by name. */
export function mapList(list: unknown, map: (item: unknown) => unknown): unknown {
  return Array.isArray(list) ? list.map(map) : list;
}

export function isDoiLink(link: string): boolean {
  return DOI_RESOLVER.test(link);
}

export function bareDoi(doi: unknown): unknown {
  return typeof doi === 'string' ? doi.replace(DOI_RESOLVER, '') : doi;
}

export function isOrcidLink(link: string): boolean {
  return ORCID_SITE.test(link);
}

export function bareOrcid(orcid: unknown): unknown {
  return typeof orcid === 'string' ? orcid.replace(ORCID_SITE, '') : orcid;
}

/** The text of an inverted index, which lists the positions of each word, bare or in its wrapper. */
export function abstractOf(given: unknown): string | null {
  if (!isObject(given)) return null;
  const index = isObject(given.InvertedIndex) ? given.InvertedIndex : given;
  const words: string[] = [];
  let length = 0;
  for (const word in index) {
    const positions = index[word];
    for (const position of Array.isArray(positions) ? (positions as unknown[]) : [positions]) {
      const at = typeof position === 'object' ? NaN : Number(position);
      if (!Number.isInteger(at) || at < 0 || at >= MAX_ABSTRACT_WORDS) {
        throw new BadEvent(`the abstract has a position outside 0 to ${MAX_ABSTRACT_WORDS - 1}`);
      }
      words[at] = word;
      length += word.length;
    }
  }
  if (length > MAX_RECORD_LENGTH) throw new BadEvent(TOO_LONG);
  return words.filter(Boolean).join(' ');
}
