/** The default bandings against brute force, on public data sets. Run it to see the figures. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { articles } from '../../../schemas/bibliography.ts';
import { titles } from '../../../schemas/ratings.ts';
import { talks, talkTags } from '../../../schemas/talks.ts';
import { lshProcessor } from '../../../services/lsh/processor.ts';
import { neighbours } from '../../../services/lsh/similar-queries.ts';
import { Pipeline, type Event } from '../../support/pipeline.ts';

const datasets = process.env.TAILRACE_DATASETS;
/** About how many items are looked up, evenly spaced. */
const SAMPLE = Number(process.env.TAILRACE_RECALL_SAMPLE ?? 200);

const read = (file: string) => readFileSync(join(datasets!, file), 'utf8');
const rows = (file: string) => Papa.parse<string[]>(read(file).trim()).data.slice(1);

/** By collection: pairs of an item's id and one of its keywords, and the events for an item. */
const sources = {
  talks: {
    pairs: () => rows('ted-2020/tags_dataset.csv'),
    events: (id: string, keywords: string[]): Event[] => [
      [talks, { id }],
      ...keywords.map((tag): Event => [talkTags, { talk: id, tag }]),
    ],
  },
  titles: {
    pairs: () => [
      ...rows('ml-latest-small/movies.csv')
        .flatMap(([id, , genres]) => genres.split('|').map((genre) => [id, genre]))
        .filter(([, genre]) => genre !== '(no genres listed)'),
      ...rows('ml-latest-small/tags.csv').map(([, id, tag]) => [id, tag]),
    ],
    events: (id: string, keywords: string[]): Event[] => [[titles, { id, keywords }]],
  },
  articles: {
    pairs: () =>
      JSON.parse(read('articles-coastal/articles.json')).flatMap(({ _id, keywords, fos }) =>
        [...(keywords ?? []), ...(fos ?? [])].map((keyword) => [_id, keyword]),
      ),
    events: (id: string, keywords: string[]): Event[] => [[articles, { id, keywords }]],
  },
};

test.runIf(datasets).each(['talks', 'titles', 'articles'] as const)(
  'of %s, 98 in 100 pairs at 0.5 or more are found, and 90 in 100 of the ten nearest',
  async (collection) => {
    const items = new Map<string, Set<string>>();
    for (const [id, keyword] of sources[collection].pairs()) {
      items.set(id, (items.get(id) ?? new Set()).add(keyword.trim().toLowerCase().normalize()));
    }
    const pipeline = Pipeline.forTest([lshProcessor]);
    await pipeline.apply(
      [...items].flatMap(([id, set]) => sources[collection].events(id, [...set])),
    );

    const total = { pairs: 0, pairsFound: 0, nearest: 0, nearestFound: 0, truncated: 0 };
    const stride = Math.ceil(items.size / SAMPLE);
    for (const [id, keywords] of [...items].filter((_, i) => i % stride === 0)) {
      const truth: number[] = [];
      for (const [other, theirs] of items) {
        let shared = 0;
        for (const keyword of theirs) if (keywords.has(keyword)) shared++;
        if (shared > 0 && other !== id) truth.push(shared / (keywords.size + theirs.size - shared));
      }
      const pairs = truth.filter((similarity) => similarity >= 0.5).length;
      const nearest = new Float64Array(truth).sort().slice(-10);

      const asked = { collection, batch: [[...keywords]], limit: Math.max(pairs, 10) + 1 };
      const [answer] = (await pipeline.ask(neighbours, asked)).results;
      const found = answer.items.filter((item) => item.id !== id).map((item) => item.similarity);
      total.pairs += pairs;
      total.pairsFound += found.filter((similarity) => similarity >= 0.5).length;
      total.nearest += nearest.length;
      total.nearestFound += found.slice(0, 10).filter((s) => s >= nearest[0]).length;
      total.truncated += Number(answer.truncated);
    }

    const [pairs, nearest] = [total.pairsFound / total.pairs, total.nearestFound / total.nearest];
    console.info(collection, { items: items.size, ...total, recall: { pairs, nearest } });
    expect(pairs).toBeGreaterThanOrEqual(0.98);
    expect(nearest).toBeGreaterThanOrEqual(0.9);
  },
  300 * SAMPLE,
);
