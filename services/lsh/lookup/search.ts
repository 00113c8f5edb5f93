/** Lookups from end to end: sign, find candidates in the cache or the buckets, rank, resolve. */
import type { Page } from '../../../core/queries/parameters.ts';
import { fillEntries, readEntries } from '../cache/entries.ts';
import { countLookups } from '../cache/histogram.ts';
import { ifAllowed } from '../cache/if-allowed.ts';
import type { Signature } from '../signature.ts';
import { findCandidates } from './candidates.ts';
import type { IndexView } from './index-view.ts';
import { bestMatches } from './jaccard.ts';
import { Memo } from './memo.ts';
import { reachOf, resolve } from './resolve.ts';

export interface SearchOptions extends Page {
  minSimilarity: number;
  sameSignature?: boolean;
  /** The id of an item to leave out. */
  without?: string;
}

export interface Answer {
  signature: string;
  cached: boolean;
  items: { id: string; name: string | null; similarity: number }[];
  truncated: boolean;
}

/** Hot lookups come again and again, so a hit's whole answer is kept until any item changes. */
const hotAnswers = new Memo<string, { signature: Signature; json: string }>(8 * 1024 * 1024);

/** The lists share their round trips. Each must have a keyword. */
export async function search(
  index: IndexView,
  lists: readonly (readonly string[])[],
  options: SearchOptions,
): Promise<Answer[]> {
  const kept = hotAnswers.at(index.views, index.collection, [index.revision, index.epoch]);
  const questions = lists.map((keywords) => JSON.stringify([keywords, options]));
  const known = questions.map((question) => kept.get(question));
  if (known.every((hit) => hit !== undefined)) {
    await ifAllowed(
      countLookups(
        index,
        known.map(({ signature }) => signature),
        known.length,
      ),
    );
    return known.map(({ json }) => JSON.parse(json) as Answer);
  }

  const signatures = lists.map((keywords) => index.sign(keywords));
  const answers = await lookUp(index, lists, signatures, options);
  answers.forEach((answer, i) => {
    if (!answer.cached) return;
    const json = JSON.stringify(answer);
    kept.set(
      questions[i]!,
      { signature: signatures[i]!, json },
      json.length + questions[i]!.length,
    );
  });
  return answers;
}

async function lookUp(
  index: IndexView,
  lists: readonly (readonly string[])[],
  signatures: readonly Signature[],
  options: SearchOptions,
): Promise<Answer[]> {
  const distinct = [...new Map(signatures.map((signature) => [signature.id, signature])).values()];
  const { hits, hot } = await readEntries(index, distinct);
  const missed = distinct.filter(({ id }) => !hits.has(id));
  const found = await findCandidates(index, missed);
  const candidates = new Map([...hits, ...missed.map(({ id }, i) => [id, found[i]!] as const)]);

  const matches = signatures.map(({ id }, i) => {
    const { sets, own } = candidates.get(id)!;
    const { sameSignature, minSimilarity } = options;
    if (!sameSignature) return bestMatches(lists[i]!, sets, reachOf(options), minSimilarity);
    const all = bestMatches(lists[i]!, sets.subarray(0, own), Infinity, minSimilarity);
    return all.filter(({ set }) => index.sign(set.keywords()).id === id);
  });

  const refills = missed.filter(({ id }) => hot.has(id));
  const [pages] = await Promise.all([
    resolve(index, matches, options, options.without),
    ifAllowed(
      fillEntries(
        index,
        refills,
        refills.map(({ id }) => candidates.get(id)!),
      ),
    ),
    ifAllowed(countLookups(index, signatures, signatures.filter(({ id }) => hits.has(id)).length)),
  ]);
  return signatures.map(({ id: signature }, i) => ({
    signature,
    cached: hits.has(signature),
    items: pages[i]!.map(({ id, name, similarity }) => ({ id, name, similarity })),
    truncated: candidates.get(signature)!.truncated,
  }));
}
