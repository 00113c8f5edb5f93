/** The network queries by brute force, from the events. Undefined stands for "not found". */
import type { Event } from '../../../support/pipeline.ts';

const unique = <T>(items: T[]) => [...new Set(items)];
const total = (counts: number[]) => counts.reduce((a, b) => a + b, 0);
const range = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, i) => from + i);

export function oracle(events: Event[], maxAuthors: number) {
  const latest = (kind: string) => {
    const rows = events.filter(([{ name }]) => name === kind).map(([, row]) => row);
    return [...new Map(rows.map((row) => [(row as { id: string }).id, row])).values()];
  };
  const profiles = latest('authors') as { id: string; deleted: boolean }[];
  const papers = (latest('articles') as Paper[]).filter(({ deleted }) => !deleted);
  const people = unique([...profiles.map(({ id }) => id), ...papers.flatMap((p) => p.authors)])
    .filter((id) => !profiles.some((profile) => profile.id === id && profile.deleted))
    .sort();

  const upTo = (year?: number) =>
    papers.filter((paper) => year === undefined || (paper.year !== null && paper.year <= year));
  const citing = (id: string, year?: number) =>
    upTo(year).filter((paper) => paper.id !== id && paper.references.includes(id));
  const joint = (a: string, b: string, year?: number) =>
    upTo(year).filter(
      ({ authors }) =>
        a !== b &&
        unique(authors).length <= maxAuthors &&
        authors.includes(a) &&
        authors.includes(b),
    );

  function standing(author: string, year?: number) {
    const own = upTo(year).filter(({ authors }) => authors.includes(author));
    const counts = own.map(({ id }) => citing(id, year).length);
    const hIndex = range(0, own.length).findLast((h) => counts.filter((n) => n >= h).length >= h);
    return { articles: own.length, citations: total(counts), hIndex };
  }

  function distances(seeds: string[], year?: number) {
    const distance = new Map(seeds.map((id) => [id, 0]));
    for (const [a, steps] of distance) {
      for (const b of people) {
        if (!distance.has(b) && joint(a, b, year).length > 0) distance.set(b, steps + 1);
      }
    }
    return distance;
  }

  /** The ties and figures of exactly these members. */
  function among(members: string[], from?: number, to?: number) {
    const yearly = (at: (year: number) => object) =>
      to && { years: Object.fromEntries(range(from!, to).map((year) => [year, at(year)])) };
    const cited = (a: string, b: string, year?: number) =>
      joint(a, b, year).map(({ id }) => [id, citing(id, year).length] as const);
    const tied = (a: string, b: string) => joint(a, b, to).length > 0;
    const pairs = members.flatMap((a, i) =>
      members.slice(i + 1).flatMap((b) => (tied(a, b) ? [[a, b]] : [])),
    );
    return {
      nodes: members.map((id) => ({ id, ...standing(id, to), ...yearly((y) => standing(id, y)) })),
      edges: pairs.map(([source, target]) => ({
        source,
        target,
        articles: joint(source, target, to).length,
        citations: total(cited(source, target, to).map(([, n]) => n)),
        ...yearly((year) => ({
          articles: Object.fromEntries(cited(source, target, year)),
          citations: total(cited(source, target, year).map(([, n]) => n)),
        })),
      })),
      triangles:
        pairs.flatMap(([a, b]) => members.filter((c) => tied(a, c) && tied(b, c))).length / 3,
    };
  }

  return {
    people,
    joint,
    distances,
    among,
    authorsIn: (field: string) =>
      people.filter((id) => papers.some((p) => p.fields.includes(field) && p.authors.includes(id))),
    career: (author: string, from: number, to: number) =>
      people.includes(author)
        ? range(from, to).map((year) => ({ year, ...standing(author, year) }))
        : undefined,
    citations(article: string) {
      if (!papers.some(({ id }) => id === article)) return undefined;
      const years = citing(article).flatMap(({ year }) => year ?? []);
      return unique(years.toSorted()).map((year) => ({
        year,
        citations: years.filter((other) => other === year).length,
        total: citing(article, year).length,
      }));
    },
  };
}

interface Paper {
  id: string;
  year: number | null;
  authors: string[];
  fields: string[];
  references: string[];
  deleted: boolean;
}
