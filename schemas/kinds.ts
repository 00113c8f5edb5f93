import { UsageError } from '../core/errors.ts';
import type { Kind } from '../core/events/kind.ts';
import { ratings, titles, titleTags } from './ratings.ts';

export const kinds: readonly Kind[] = [ratings, titles, titleTags];

export function kindNamed(name: string): Kind {
  const kind = kinds.find((candidate) => candidate.name === name);
  if (kind) return kind;
  throw new UsageError(
    `there is no kind "${name}"; the kinds are ${kinds.map((k) => k.name).join(', ')}`,
  );
}
