/**
 * Authors and the ties among them. Only their articles are held: one with n authors makes n²/2 ties,
 * each with figures for every year, so ties and figures are worked out as they are asked for.
 */
import { sum } from '../../../core/sum.ts';
import type { Work } from '../../aggregate/index.ts';
import { citationsBy, publishedBy, standingOf, type Standing } from './standing.ts';

export interface Member {
  id: string;
  name: string | null;
  /** Steps from the author, or the field's authors, that the network began with. */
  distance: number;
  works: readonly Work[];
}

export interface NetworkNode extends Omit<Member, 'works'>, Standing {
  years?: Record<number, Standing>;
}

export interface NetworkEdge {
  source: string;
  target: string;
  articles: number;
  citations: number;
  /** The joint articles published by each year's end, with their citations by then. */
  years?: Record<number, { articles: Record<string, number>; citations: number }>;
}

/** An article, and the places of its authors among the members. */
interface JointWork {
  work: Work;
  places: number[];
}

export class Network {
  private readonly jointWorks: JointWork[][];
  /** When the figures stand. Undefined for now. */
  private readonly lastYear: number | undefined;

  constructor(
    /** Nearest first. */
    readonly members: readonly Member[],
    /** Consecutive, and at least one; or undefined, if no years were asked for. */
    readonly years: readonly number[] | undefined,
    readonly truncated: boolean,
  ) {
    this.lastYear = years?.at(-1);
    this.jointWorks = members.map(() => []);
    const placeOf = new Map(members.map(({ id }, place) => [id, place]));
    for (const work of new Set(members.flatMap(({ works }) => publishedBy(works, this.lastYear)))) {
      const joint = { work, places: work.team.flatMap((id) => placeOf.get(id) ?? []) };
      for (const place of joint.places) this.jointWorks[place]!.push(joint);
    }
  }

  /** A member's co-authors, by their places in `members`, with the articles that they share. */
  tiesOf(place: number): Map<number, Work[]> {
    const ties = new Map<number, Work[]>();
    for (const { work, places } of this.jointWorks[place]!) {
      for (const other of places) {
        if (ties.has(other)) ties.get(other)!.push(work);
        else if (other !== place) ties.set(other, [work]);
      }
    }
    return ties;
  }

  *nodes(): Generator<NetworkNode> {
    for (const { works, ...member } of this.members) {
      const yearly = this.yearly((year) => standingOf(works, year));
      yield { ...member, ...standingOf(works, this.lastYear), ...yearly };
    }
  }

  /** Each tie once, from the member who comes first. */
  *edges(): Generator<NetworkEdge> {
    for (const [place, { id: source }] of this.members.entries()) {
      const later = [...this.tiesOf(place)].filter(([other]) => other > place);
      for (const [other, works] of later.sort(([a], [b]) => a - b)) {
        yield {
          source,
          target: this.members[other]!.id,
          articles: works.length,
          citations: sum(works.map((work) => citationsBy(work, this.lastYear))),
          ...this.yearly((year) => {
            const cited = publishedBy(works, year).map(
              (w) => [w.id, citationsBy(w, year)] as const,
            );
            return { articles: Object.fromEntries(cited), citations: sum(cited.map(([, n]) => n)) };
          }),
        };
      }
    }
  }

  private yearly<T>(at: (year: number) => T): { years?: Record<number, T> } {
    return this.years ? { years: Object.fromEntries(this.years.map((y) => [y, at(y)])) } : {};
  }
}
