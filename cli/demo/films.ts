/** Generated films, and an audience to rate them. */
import {
  ratings,
  titles,
  titleTags,
  type Rating,
  type Title,
  type TitleTag,
} from '../../schemas/ratings.ts';
import { plural } from '../output.ts';
import type { Random } from './random.ts';
import type { StartTopic, Stop } from './topic.ts';

const FILMS = 600;
const VIEWERS = 4000;
const FIRST_RATINGS = 20_000;

const words = (text: string): string[] => text.split(', ');
const QUALITIES = words(
  'Silent, Last, Paper, Northern, Hollow, Borrowed, Electric, Salt, Midnight, Crooked, Glass, ' +
    'Second, Burning, Quiet, Copper, Distant, Winter, Sunken, Amber, Restless, Narrow, Velvet',
);
const THINGS = words(
  'Harbour, Orchard, Signal, Ferry, Meridian, Lantern, Garden, Engine, Tide, Atlas, Station, ' +
    'Summer, Witness, Frontier, Carnival, Archive, Lighthouse, Weir, Comet, Heist, Parade, Valley',
);
const FORMS: readonly ((quality: string, thing: string, other: string) => string)[] = [
  (quality, thing) => `The ${quality} ${thing}`,
  (quality, thing) => `${quality} ${thing}`,
  (_, thing, other) => `The ${thing} and the ${other}`,
  (quality, thing) => `Beyond the ${quality} ${thing}`,
  (_, thing) => `Letters from the ${thing}`,
  (_, thing) => thing,
];
const GENRES = words(
  'drama, comedy, thriller, romance, action, crime, adventure, sci-fi, horror, fantasy, ' +
    'mystery, animation, documentary, war, musical, western',
);
const TAGS = words(
  'atmospheric, twist ending, slow burn, based on a book, great soundtrack, dark humour, ' +
    'coming of age, time travel, road trip, ensemble cast, dystopia, courtroom',
);

const TOP: Stop = ['top-titles --min-count 50 --limit 8', 'top-titles', { minCount: 50, limit: 8 }];
const KEYWORDS: Stop = ['keywords --limit 5', 'keywords', { limit: 5 }];

export const filmsTopic: StartTopic = async (publisher, random) => {
  const films = new Films(random);
  films.titles.forEach(await publisher.topic(titles));
  films.tags.forEach(await publisher.topic(titleTags));
  const rate = await publisher.topic(ratings);
  const next = (): void => rate(films.rating());
  for (let i = 0; i < FIRST_RATINGS; i++) next();
  return {
    generated: `${plural(FILMS, 'film')} and ${plural(FIRST_RATINGS, 'rating')}`,
    tour: [
      TOP,
      ['title 1', 'title', { id: '1' }],
      KEYWORDS,
      ['rollup comedy romance', 'rollup', { keyword: ['comedy', 'romance'] }],
      ['similar titles 1 --limit 5', 'similar', { collection: 'titles', id: '1', limit: 5 }],
      ['buckets titles --limit 3', 'buckets', { collection: 'titles', limit: 3 }],
    ],
    live: { perSecond: 500, what: 'ratings', next, screen: [TOP, KEYWORDS] },
  };
};

class Films {
  readonly titles: Title[] = [];
  readonly tags: TitleTag[] = [];
  private readonly merit: number[] = [];

  constructor(private readonly random: Random) {
    const names = new Set<string>();
    while (names.size < FILMS) {
      const [thing, other] = [random.pick(THINGS), random.pick(THINGS)];
      const form = FORMS[random.skewed(FORMS.length, 1)]!;
      if (thing !== other) names.add(form(random.pick(QUALITIES), thing, other));
    }
    for (const called of names) {
      const id = String(this.titles.length + 1);
      const name = `${called} (${2024 - random.skewed(65, 25)})`;
      const keywords = random.some(GENRES, 1 + random.below(3));
      this.titles.push({ id, name, keywords, deleted: false });
      for (const tag of random.some(TAGS, random.below(4))) {
        this.tags.push({ title: id, tag, deleted: false });
      }
      this.merit.push(3.4 + 0.45 * random.bell());
    }
  }

  /** Some of these change a viewer's earlier rating, and one in a hundred withdraws it. */
  rating(): Rating {
    const { random } = this;
    const film = random.skewed(FILMS);
    // As real audiences do, it favours whole stars, and a few dislike anything.
    const felt = random.next() < 0.04 ? 3 * random.next() : this.merit[film]! + 0.7 * random.bell();
    const stars = random.next() < 0.25 ? Math.round(felt) : Math.round(2 * felt) / 2;
    return {
      user: String(1 + random.below(VIEWERS)),
      title: String(film + 1),
      rating: random.next() < 0.01 ? null : Math.min(5, Math.max(0.5, stars)),
      timestamp: null,
    };
  }
}
