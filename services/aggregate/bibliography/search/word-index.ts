/**
 * An index of texts in two levels: from a trigram to the distinct words that hold it, and from a
 * word to the ids of its texts. Only the second grows with the number of texts, by an entry a word.
 * Both are hashes with empty values, the cheapest collection that Redis has, small or large.
 */
import type { Table } from '../../../../core/views/table.ts';
import { defineView, type View } from '../../../../core/views/view.ts';
import { spaced, trigramsOf, wordsOf } from './words.ts';

export class WordIndex {
  readonly views: View[];
  /** A sorted set of every id, for patterns that most texts match. */
  readonly ids: string;
  /** A hash of every trigram, for clues that are shorter than one. */
  readonly trigrams: string;

  constructor(
    private readonly name: string,
    readonly texts: Table<string>,
  ) {
    this.ids = `${name}-ids`;
    this.trigrams = `${name}-trigrams`;
    const words = texts.map(wordsOf);
    const vocabulary = words
      .group(`${name}-words`, (own) => own.map((word) => [word, 0] as const))
      .map((_, word) => word);

    this.views = [
      defineView({
        from: words,
        contribute: (own, to, id) => {
          to.score(this.ids, id, 0);
          for (const word of own) to.field(this.idsWith(word), id, '');
        },
      }),
      defineView({
        from: vocabulary,
        contribute: (word, to) => {
          for (const trigram of trigramsOf(spaced(word))) {
            to.field(this.wordsWith(trigram), word, '');
            to.count(this.trigrams, trigram);
          }
        },
      }),
    ];
  }

  idsWith(word: string): string {
    return `${this.name}-word:${word}`;
  }

  wordsWith(trigram: string): string {
    return `${this.name}-trigram:${trigram}`;
  }
}
