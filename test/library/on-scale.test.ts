import { describe, expect, it } from 'vitest';
import { ratingScaleIn } from '../../core/rating-scale.ts';
import { rebuild } from '../../core/runtime/tasks/rebuild.ts';
import { Catalog } from '../../library/catalog.ts';
import { connect } from '../../library/connect.ts';
import { listRejects } from '../../library/rejects.ts';
import { ratings } from '../../schemas/ratings.ts';
import { ratingsProcessor } from '../../services/aggregate/index.ts';
import { scratchFolder } from '../support/folders.ts';
import { Pipeline, type Event } from '../support/pipeline.ts';

const rated = (user: string, rating: number | null, timestamp = 1): Event => [
  ratings,
  { user, title: '1', rating, timestamp },
];

async function setScale(pipeline: Pipeline, scale: string | undefined) {
  await pipeline.stop();
  const ratingScale = scale === undefined ? undefined : ratingScaleIn(scale);
  const catalog = await Catalog.load({ ...pipeline.connection.settings, ratingScale });
  pipeline.processors = [catalog.processor('ratings')];
}

const countIn = async (pipeline: Pipeline) =>
  Number((await pipeline.dump()).get('title:1')!.get('count'));

describe('a rating scale', () => {
  it('is two numbers, the lower first', () => {
    expect(['0.5..5', '1-5', '-10..-1'].map(ratingScaleIn)).toEqual([
      { min: 0.5, max: 5 },
      { min: 1, max: 5 },
      { min: -10, max: -1 },
    ]);
    for (const text of ['5', '5..1', '1,5', 'a..b']) {
      expect(() => ratingScaleIn(text)).toThrow('like 0.5..5');
    }
  });

  it("makes rejects of other producers' ratings, in Avro or JSON", async () => {
    const pipeline = Pipeline.forTest([], { partitions: 1 });
    await setScale(pipeline, '1..5');
    await pipeline.publish([rated('a', 1), rated('b', 5), rated('c', 3), rated('c', null, 2)]);
    await pipeline.publish([rated('a', 45, 2), rated('d', 0.5)]);
    await pipeline.append(ratings, 0, '1', '{"user": "e", "title": "1", "rating": 6}');
    await pipeline.settle();

    const rejects = await listRejects(pipeline.connection, pipeline.processors);
    expect(rejects.map(({ reason }) => reason)).toEqual(
      [45, 0.5, 6].map((rating) => `rating ${rating} is outside the rating scale, 1 to 5`),
    );
    expect(await countIn(pipeline)).toBe(2);
    expect(await pipeline.differences()).toEqual([]);
  });

  it('asks for a rebuild when it changes, which judges the log anew', async () => {
    const pipeline = Pipeline.forTest([ratingsProcessor]);
    await pipeline.apply([rated('a', 4), rated('b', 9)]);
    await setScale(pipeline, '1..5');
    await pipeline.publish([rated('c', 2)]);
    await expect(pipeline.settle()).rejects.toThrow(/default settings.*tailrace rebuild ratings/);
    await rebuild(pipeline.connection, pipeline.processors[0], { timeoutMs: 60_000 });
    await pipeline.settle();
    expect(await countIn(pipeline)).toBe(2);
  });

  it('refuses a whole call to publish', async () => {
    const tailrace = await connect({ data: scratchFolder(), ratingScale: '1..5' });
    try {
      const events = [4, 45].map((rating) => ({ user: `u${rating}`, title: '1', rating }));
      await expect(tailrace.publish('ratings', events)).rejects.toThrow('event 1: rating 45');
      await tailrace.publish('ratings', { user: 'v', title: '1', rating: 2 });
      expect(await tailrace.query('title', { id: '1' })).toMatchObject({ count: 1, average: 2 });
    } finally {
      await tailrace.close();
    }
  });
});
