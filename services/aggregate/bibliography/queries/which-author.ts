/** A query that takes an author takes an id or a whole name. An id wins, as it is never ambiguous. */
import { NotFound, UsageError } from '../../../../core/errors.ts';
import type { Reader } from '../../../../core/store/store.ts';
import { keys } from '../keys.ts';
import { exactly } from '../search/pattern.ts';
import { search } from '../search/search.ts';
import { authors } from '../tables.ts';
import { nameIndex } from '../views/names.ts';

const MAX_LISTED = 50;

/** The id. Throws `NotFound`, or a `UsageError` that lists the namesakes. */
export async function whichAuthor(views: Reader, idOrName: string): Promise<string> {
  const [known] = await authors.read(views, [idOrName]);
  if (known) return idOrName;

  const quoted = JSON.stringify(idOrName);
  const ids = await search(views, nameIndex, exactly(idOrName.replace(/\s+/g, ' ')));
  if (ids.length === 1) return ids[0]!;
  if (ids.length === 0) {
    throw new NotFound(`there is no author ${quoted}; find-authors looks for part of a name`);
  }
  const lines = await Promise.all(
    ids.slice(0, MAX_LISTED).map(async (id) => {
      const articles = await views.size(keys.articlesOf(id), 'zset');
      return `  ${id} (${articles} ${articles === 1 ? 'article' : 'articles'})`;
    }),
  );
  if (ids.length > MAX_LISTED) lines.push('  … find-authors lists them all');
  const heading = `${ids.length} authors are named ${quoted}; give one of their ids:`;
  throw new UsageError([heading, ...lines].join('\n'));
}
