import fc from 'fast-check';
import { expect, test } from 'vitest';
import { partitionOfKey } from '../../../../core/events/record-key.ts';
import { stamp } from '../../../../core/log/batch-header.ts';
import { BatchWriter } from '../../../../core/log/batch-writer.ts';
import { rebuild } from '../../../../core/runtime/tasks/rebuild.ts';
import { listRejects } from '../../../../library/rejects.ts';
import { titles } from '../../../../schemas/ratings.ts';
import { ratingsProcessor } from '../../../../services/aggregate/ratings/processor.ts';
import { title } from '../../../../services/aggregate/ratings/title-queries.ts';
import { Pipeline } from '../../../support/pipeline.ts';

const nameOf = async (pipeline: Pipeline, id: string) => (await pipeline.ask(title, { id })).name;
const put = (pipeline: Pipeline, id: string, name: string, away: number) =>
  pipeline.append(titles, (partitionOfKey(id, 3) + away) % 3, id, JSON.stringify({ id, name }));

async function replay(pipeline: Pipeline) {
  expect(await pipeline.differences()).toEqual([]);
  await pipeline.stop();
  await rebuild(pipeline.connection, ratingsProcessor, { timeoutMs: 60_000 });
  expect(await pipeline.differences()).toEqual([]);
}

test("a producer's updates keep their order, through restarts and with two forwarders", async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor, { ...ratingsProcessor, name: 'second' }]);
  const last = new Map<string, string>();
  for (const [i, n] of fc.sample(fc.nat(8), { seed: 3, numRuns: 150 }).entries()) {
    await put(pipeline, `id${n}`, `version ${i}`, n % 3);
    last.set(`id${n}`, `version ${i}`);
    if (i % 30 === 10) pipeline.start();
    if (i % 30 === 29) await pipeline.stop();
  }
  await pipeline.settle();
  const names = () => Promise.all([...last.keys()].map((id) => nameOf(pipeline, id)));
  expect(await names()).toEqual([...last.values()]);
  await replay(pipeline);
  expect(await names()).toEqual([...last.values()]);
});

test('a stray that is forwarded late beats a later write, and every replay agrees', async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor]);
  await put(pipeline, 't', 'Earlier stray', 1);
  await put(pipeline, 't', 'Later', 0);
  await pipeline.settle();
  expect(await nameOf(pipeline, 't')).toBe('Earlier stray');
  await replay(pipeline);
  expect(await nameOf(pipeline, 't')).toBe('Earlier stray');
});

test('the end of a batch that cannot be walked is one reject, after its good records', async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor], { partitions: 1 });
  const topics = await pipeline.connection.topics();
  const [{ name: topic }] = await topics.ensure([titles]);
  const writer = new BatchWriter();
  writer.add(null, Buffer.from('{"id": "before", "name": "Read"}'), 1);
  const { size } = writer;
  for (const value of ['{}', '{}']) writer.add(null, Buffer.from(value), 1);
  const batch = writer.finish().fill(0x7e, size, size + 1);
  stamp(batch, -1, -1, -1);
  const rest = String(batch.subarray(size));
  await topics.log.append({ topic, partition: 0 }, batch);
  await pipeline.apply([[titles, { id: 'after', name: 'Read' }]]);

  for (const id of ['before', 'after']) expect(await nameOf(pipeline, id)).toBe('Read');
  expect(await listRejects(pipeline.connection, pipeline.processors)).toMatchObject([
    { offset: 1, reason: expect.stringContaining('2 records from here on'), bytes: rest },
  ]);
  await replay(pipeline);
});

test('JSON nested deeper than the stack is a reject', async () => {
  const pipeline = Pipeline.forTest([ratingsProcessor]);
  await pipeline.append(titles, 0, null, `{"id": ${'['.repeat(100_000)}${']'.repeat(100_000)}}`);
  await pipeline.settle();
  expect(await listRejects(pipeline.connection, pipeline.processors)).toHaveLength(1);
});
