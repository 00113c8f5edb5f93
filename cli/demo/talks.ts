/** Generated talks. They have no speakers, and their addresses lead nowhere. */
import { talks, talkTags, watchNext } from '../../schemas/talks.ts';
import { HotCache } from '../../services/lsh/cache/hot-cache.ts';
import { PROCESSOR } from '../../services/lsh/keys.ts';
import { plural } from '../output.ts';
import type { StartTopic } from './topic.ts';

const SUBJECTS: readonly (readonly [subject: string, ...tags: string[]])[] = [
  ['coral reefs', 'science', 'ocean', 'climate'],
  ['glaciers', 'science', 'climate', 'water'],
  ['tidal turbines', 'technology', 'ocean', 'energy'],
  ['batteries', 'technology', 'energy', 'chemistry'],
  ['city streets', 'design', 'cities', 'transport'],
  ['public libraries', 'society', 'cities', 'education'],
  ['night trains', 'transport', 'climate', 'travel'],
  ['honeybees', 'science', 'nature', 'food'],
  ['seed banks', 'food', 'nature', 'history'],
  ['dreams', 'science', 'brain', 'health'],
  ['lullabies', 'music', 'brain', 'culture'],
  ['old maps', 'history', 'design', 'travel'],
];
const ANGLES = [
  'The hidden life of %',
  'What % can teach us',
  'Why % matter more than ever',
  'A short history of %',
  'The surprising maths of %',
  'How to rethink %',
  'What we get wrong about %',
  'The next hundred years of %',
];
const THEMES = ['innovation', 'future', 'storytelling', 'data', 'community', 'creativity'];
/** Their similar talks are cached, so that browsing gives both hits and misses. */
const HOT_TALKS = 24;
const TALKS = SUBJECTS.length * ANGLES.length;

const urlOf = (id: string): string => `https://talks.example/${id}`;

export const talksTopic: StartTopic = async (publisher, random) => {
  const put = await publisher.topic(talks);
  const tag = await publisher.topic(talkTags);
  const suggest = await publisher.topic(watchNext);
  const hot: string[][] = [];

  for (let n = 0; n < TALKS; n++) {
    const id = String(n + 1);
    const [subject, ...tags] = SUBJECTS[n % SUBJECTS.length]!;
    put(
      talks.read({
        id,
        title: ANGLES[
          (Math.floor(n / SUBJECTS.length) + (n % SUBJECTS.length)) % ANGLES.length
        ]!.replace('%', subject),
        details: `A generated talk about ${subject}.`,
        posted: 2010 + random.below(15),
        url: urlOf(id),
        views: 1000 * (20 + random.skewed(5000)),
      }),
    );
    const names = [...tags, ...random.some(THEMES, 2)];
    for (const name of names) tag({ talk: id, tag: name, deleted: false });
    if (n < HOT_TALKS) hot.push(names);
    const sameSubject = (n + SUBJECTS.length) % TALKS;
    for (const other of [sameSubject, random.skewed(TALKS), random.skewed(TALKS)]) {
      const next = String(other + 1);
      if (next !== id) suggest({ talk: id, next, url: urlOf(next), deleted: false });
    }
  }
  return {
    generated: plural(TALKS, 'talk'),
    tour: [['talk 1', 'talk', { id: '1' }]],
    warm: (store) => new HotCache(store.keyspace(PROCESSOR), 'talks').preload(hot),
  };
};
