import { hrefWith } from '../ui/address.ts';

const AUTHOR = 'author:';

export function authorHref(author: string): string {
  return hrefWith({ author, year: '' });
}

/** The author that a node of the collaboration graph stands for, unless it is a venue. */
export function authorIn(node: string): string | undefined {
  return node.startsWith(AUTHOR) ? node.slice(AUTHOR.length) : undefined;
}
