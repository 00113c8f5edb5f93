/**
 * Searches from both ends, a level at a time, always from the end whose rim is smaller. While the two
 * searches have no one in common, no chain is as short as their radii together, so the first author
 * whom both reach is on a shortest one.
 */
import type { Scholarship } from '../../aggregate/index.ts';

class Search {
  /** Everyone reached, and through whom. */
  private readonly through = new Map<string, string | undefined>();
  rim: string[];

  constructor(start: string) {
    this.through.set(start, undefined);
    this.rim = [start];
  }

  /** Goes one step further, or as far as the first author whom the other search has reached. */
  async widen(scholarship: Scholarship, other: Search): Promise<string | undefined> {
    const { rim } = this;
    this.rim = [];
    for (const [i, works] of (await scholarship.worksOf(rim)).entries()) {
      for (const author of works.flatMap(({ team }) => team)) {
        if (this.through.has(author)) continue;
        this.through.set(author, rim[i]);
        if (other.through.has(author)) return author;
        this.rim.push(author);
      }
    }
    return undefined;
  }

  /** Back to the start, without the author. */
  wayBack(author: string): string[] {
    const way: string[] = [];
    for (let at = this.through.get(author); at !== undefined; at = this.through.get(at)) {
      way.push(at);
    }
    return way;
  }
}

/** The ids along it, both ends included. Undefined if no chain joins them. */
export async function shortestPath(
  scholarship: Scholarship,
  source: string,
  target: string,
): Promise<string[] | undefined> {
  if (source === target) return [source];
  const [forth, back] = [new Search(source), new Search(target)];
  while (forth.rim.length > 0 && back.rim.length > 0) {
    const [near, far] = forth.rim.length <= back.rim.length ? [forth, back] : [back, forth];
    const met = await near.widen(scholarship, far);
    if (met !== undefined) return [...forth.wayBack(met).reverse(), met, ...back.wayBack(met)];
  }
  return undefined;
}
