/** Finds a network's members breadth first, reading a whole level at a time. */
import { compareText } from '../../../core/store/order.ts';
import type { Scholarship, Work } from '../../aggregate/index.ts';
import { Network, type Member } from './network.ts';
import { yearsOf, type Period } from './period.ts';
import { publishedBy } from './standing.ts';

export interface Reach extends Period {
  depth: number | 'all';
  maxNodes: number;
}

/** `seeds` come in the order in which they should be kept, if there are too many. */
export async function gather(
  scholarship: Scholarship,
  seeds: string[],
  { depth, maxNodes, from, to }: Reach,
): Promise<Network> {
  const isDated = from !== undefined || to !== undefined;
  const lastYear = isDated ? (to ?? Infinity) : undefined;
  const members = new Map<string, Member>();
  let truncated = false;

  for (let distance = 0, level = seeds; level.length > 0; distance++) {
    const kept = level.slice(0, maxNodes - members.size);
    const [authors, works] = await Promise.all([
      scholarship.named(kept),
      scholarship.worksOf(kept),
    ]);
    authors.forEach((author, i) => {
      members.set(author.id, { ...author, distance, works: publishedBy(works[i]!, lastYear) });
    });
    truncated = kept.length < level.length;
    if (truncated || distance === depth) break;
    level = newcomers(publishedBy([...new Set(works.flat())], lastYear), members);
  }

  const found = [...members.values()];
  const works = found.flatMap((member) => member.works);
  return new Network(found, isDated ? yearsOf({ from, to }, works) : undefined, truncated);
}

/** Their authors who are no members yet, those who wrote most of them first. */
function newcomers(works: readonly Work[], members: ReadonlyMap<string, Member>): string[] {
  const written = new Map<string, number>();
  for (const { team } of works) {
    for (const id of team) if (!members.has(id)) written.set(id, (written.get(id) ?? 0) + 1);
  }
  return [...written].sort(([a, m], [b, n]) => n - m || compareText(a, b)).map(([id]) => id);
}
