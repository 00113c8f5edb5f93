/** Generated papers. Their authors are numbered, not named, and their venues and institutes are made up. */
import { articles, authors, venues } from '../../schemas/bibliography.ts';
import { plural } from '../output.ts';
import type { StartTopic } from './topic.ts';

const ARTICLES = 600;
const AUTHORS = 160;
/** Authors with neighbouring numbers share an institute. They mostly write with it and one partner. */
const INSTITUTE_SIZE = 10;

const words = (text: string): string[] => text.split(', ');
const SUBJECTS = [
  ['rip currents', 'oceanography'],
  ['sand dunes', 'geology'],
  ['stream joins', 'databases'],
  ['tidal marshes', 'ecology'],
  ['sorted sets', 'databases'],
  ['storm surges', 'oceanography'],
  ['kelp forests', 'ecology'],
  ['river deltas', 'geology'],
] as const;
const METHODS = words(
  'simulation, sampling, remote sensing, graph theory, time series, field work',
);
const AIMS = words('Measuring, Predicting, Comparing, Mapping, Explaining, Classifying');
const NATIONALITIES = words('it, nz, br, jp, ke, no, in, ca');
const CITIES = words('Lisbon, Osaka, Vienna, Nairobi');
const VENUES = SUBJECTS.map(([subject], n) => ({
  name: `${n % 3 === 2 ? 'Conference on' : 'Journal of'} ${subject.replace(/\b\w/g, (first) => first.toUpperCase())}`,
  type: n % 3 === 2 ? 'conference' : 'journal',
}));

export const papersTopic: StartTopic = async (publisher, random) => {
  const putVenue = await publisher.topic(venues);
  const putAuthor = await publisher.topic(authors);
  const putArticle = await publisher.topic(articles);

  for (const venue of VENUES) putVenue(venues.read({ ...venue, city: random.pick(CITIES) }));
  for (let n = 1; n <= AUTHORS; n++) {
    const nationality = NATIONALITIES[random.skewed(NATIONALITIES.length)];
    putAuthor(authors.read({ id: `a${n}`, name: `Author ${n}`, nationality }));
  }
  for (let n = 0; n < ARTICLES; n++) {
    const about = random.skewed(SUBJECTS.length);
    const [subject, field] = SUBJECTS[about]!;
    const methods = random.some(METHODS, 2);
    // Each year has more articles than the last, and they mostly cite recent ones.
    const year = 2005 + Math.floor(20 * (n / ARTICLES) ** 0.6);
    const lead = random.skewed(AUTHORS, 8);
    const home = lead - (lead % INSTITUTE_SIZE);
    const partner = (home + INSTITUTE_SIZE * (1 + (lead % 7))) % AUTHORS;
    const team = random.next() < 0.7 ? home : partner;
    const others = Array.from({ length: random.below(5) }, () =>
      random.next() < 0.95 ? team + random.skewed(INSTITUTE_SIZE) : random.below(AUTHORS),
    );
    const cited = Array.from({ length: Math.min(n >> 2, 12) }, () =>
      random.next() < 0.7 ? n - random.skewed(n, 80) : 1 + random.skewed(n, 60),
    );
    putArticle(
      articles.read({
        id: `p${n + 1}`,
        title: `${random.pick(AIMS)} ${subject} by ${methods.join(' and ')}`,
        year,
        authors: [lead, ...others].map((author) => ({
          id: `a${author + 1}`,
          org: `Generated Institute ${1 + Math.floor(author / INSTITUTE_SIZE)}`,
        })),
        venue: VENUES[random.next() < 0.7 ? about : random.below(VENUES.length)]!.name,
        volume: year - 2004,
        keywords: [subject, ...methods],
        fields: [field],
        references: cited.map((earlier) => `p${earlier}`),
      }),
    );
  }
  return {
    generated: plural(ARTICLES, 'article'),
    tour: [
      ['author a1', 'author', { id: 'a1' }],
      [
        'find-articles "rip current" --limit 3',
        'find-articles',
        { pattern: 'rip current', limit: 3 },
      ],
      ['top-venues --limit 3', 'top-venues', { limit: 3 }],
      ['h-index a1 --from 2021', 'h-index', { author: 'a1', from: 2021 }],
      ['network a1 --summary', 'network', { author: 'a1', summary: true }],
      ['field-network geology --summary', 'field-network', { field: 'geology', summary: true }],
      ['path a1 a87', 'path', { source: 'a1', target: 'a87' }],
    ],
  };
};
