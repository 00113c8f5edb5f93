/**
 * Generated events of every kind, the same for the same seed. Old rows are changed and deleted again
 * and again, which shows an effect that was applied twice. New ids keep coming, most of them written
 * only once, so that no later event covers for one that was lost.
 */
import { Random } from '../../cli/demo/random.ts';
import { articles, authors, venues } from '../../schemas/bibliography.ts';
import { links } from '../../schemas/links.ts';
import { ratings, titles, titleTags } from '../../schemas/ratings.ts';
import { talks, talkTags, watchNext } from '../../schemas/talks.ts';
import type { Event } from '../support/pipeline.ts';

export const KEYWORDS = ['drama', 'war', 'a:b', 'constructor', 'é', 'sea'];
export const NATIONS = ['it', 'nz', 'se'];
export const HEADINGS = ['Rip currents', 'RIP CURRENTS', 'A strip of current', 'Οδός 海流 100%'];
const NAMES = ['Abcdefghi Jklm', 'Nopqrs Tuvwxyz', 'Nopqrs'];
const AWKWARD_IDS = ['__proto__', '{x}', 'a:b', '*', 'é😀'];

export class Workload {
  private readonly random: Random;
  private readonly history: Event[] = [];
  private rounds = 0;

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  /** Some events of each kind, and then repeats: of one of these, and of a much older one. */
  round(): Event[] {
    const { random, history } = this;
    const id = () => this.id(10 + this.rounds);
    const person = () => this.id(10 + this.rounds / 10);
    const venue = () => `Acta ${random.below(4)}`;
    const maybe = <T>(...values: T[]) => random.pick([null, ...values]);
    const few = <T>(most: number, make: () => T) => times(random.below(most + 1), make);
    const keywords = (most: number) => few(most, () => random.pick(KEYWORDS));
    const row = (kind: Event[0], fields: object): Event => [
      kind,
      { ...fields, deleted: random.below(6) === 0 },
    ];

    const events = [
      ...times(8, () => this.rating(id())),
      row(titles, { id: id(), name: maybe(...HEADINGS), keywords: keywords(3) }),
      row(titleTags, { title: id(), tag: random.pick(KEYWORDS) }),
      row(talks, { id: id(), title: maybe(...HEADINGS), views: random.below(1000) }),
      row(talkTags, { talk: id(), tag: random.pick(KEYWORDS) }),
      row(watchNext, { talk: id(), next: id() }),
      row(articles, {
        id: id(),
        title: maybe(...HEADINGS),
        year: maybe(1999, 2000, 2001),
        authors: few(5, () => ({ id: person(), name: maybe(...NAMES), org: maybe('Q Lab') })),
        venue: maybe(venue(), venue()),
        venueType: maybe('journal', 'conference'),
        volume: maybe('1', '2'),
        keywords: keywords(2),
        fields: keywords(2),
        references: few(5, id),
        reportedCitations: maybe(0, 1, 7),
      }),
      row(authors, { id: person(), name: maybe(...NAMES), nationality: maybe(...NATIONS) }),
      row(venues, { name: venue(), type: maybe('journal'), city: maybe('Oslo', 'Lima') }),
      ...times(2, () => row(links, { from: id(), to: id() })),
    ];
    this.rounds++;
    history.push(...events);
    return [...events, random.pick(events), random.pick(history)];
  }

  /** Ratings of so many titles that no one commit can hold their changes. */
  burst(): Event[] {
    return times(3000, (n) => this.rating(`wide ${n}`));
  }

  /** One in five comes late, and must lose to a rating that was given after it. */
  private rating(title: string): Event {
    const { random } = this;
    const delay = random.below(5) === 0 ? random.below(50) : 0;
    const rating = random.below(8) === 0 ? null : (1 + random.below(10)) / 2;
    const timestamp = 1_700_000_000_000 + this.rounds - delay;
    return [ratings, { user: `u${random.skewed(20)}`, title, rating, timestamp }];
  }

  private id(among: number): string {
    const n = this.random.skewed(Math.floor(among));
    return AWKWARD_IDS[n] ?? String(n);
  }
}

function times<T>(count: number, make: (n: number) => T): T[] {
  return Array.from({ length: count }, (_, n) => make(n));
}
