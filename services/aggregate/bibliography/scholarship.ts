/** What other services may read of the bibliography. They need to know none of its keys. */
import type { Reader } from '../../../core/store/store.ts';
import { keys } from './keys.ts';
import { membersOf, nameAuthors, requireRow, type NamedAuthor } from './queries/rows.ts';
import { whichAuthor } from './queries/which-author.ts';
import { articles } from './tables.ts';
import { articlesOfEach, citationsOf, readWorks, type Citations, type Work } from './works.ts';

/** Serves one question: it remembers each article that it has read, and so reads none twice. */
export class Scholarship {
  private readonly works = new Map<string, Work>();

  constructor(private readonly views: Reader) {}

  /** The id of the one author who has this id or name. */
  author(idOrName: string): Promise<string> {
    return whichAuthor(this.views, idOrName);
  }

  /** Those with most articles in the field first. */
  authorsIn(field: string, limit: number): Promise<string[]> {
    return membersOf(this.views, keys.authorsIn(field), { limit });
  }

  /** In the order given. One who has been deleted meanwhile has no name. */
  async named(authors: readonly string[]): Promise<NamedAuthor[]> {
    const names = new Map((await nameAuthors(this.views, authors)).map((a) => [a.id, a.name]));
    return authors.map((id) => ({ id, name: names.get(id) ?? null }));
  }

  /** Each author's articles, in order of id. The authors share their round trips. */
  async worksOf(authors: readonly string[]): Promise<Work[][]> {
    const lists = await articlesOfEach(this.views, authors);
    const unread = [...new Set(lists.flat())].filter((id) => !this.works.has(id));
    for (const work of await readWorks(this.views, unread)) this.works.set(work.id, work);
    return lists.map((ids) => ids.flatMap((id) => this.works.get(id) ?? []));
  }

  /** Throws `NotFound` for an unknown article, even one that others cite. */
  async citationsOf(article: string): Promise<Citations> {
    const [citations] = await Promise.all([
      citationsOf(this.views, article),
      requireRow(this.views, articles, 'article', article),
    ]);
    return citations;
  }
}
