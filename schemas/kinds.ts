import { UsageError } from '../core/errors.ts';
import type { Kind } from '../core/events/kind.ts';
import { articles, authors, venues } from './bibliography.ts';
import { ratings, titles, titleTags } from './ratings.ts';
import { talks, talkTags, watchNext } from './talks.ts';

export const kinds: readonly Kind[] = [
  ratings,
  titles,
  titleTags,
  talks,
  talkTags,
  watchNext,
  articles,
  authors,
  venues,
];

export function kindNamed(name: string): Kind {
  const kind = kinds.find((candidate) => candidate.name === name);
  if (kind) return kind;
  throw new UsageError(
    `there is no kind "${name}"; the kinds are ${kinds.map((k) => k.name).join(', ')}`,
  );
}
