import { expect, onTestFinished, test, vi } from 'vitest';
import { measureLag } from '../../../../core/runtime/tasks/lag.ts';
import { standIn } from '../../../../core/runtime/workers/stand-in.ts';
import { ratings } from '../../../../schemas/ratings.ts';
import { ratingsProcessor } from '../../../../services/aggregate/ratings/processor.ts';
import { title } from '../../../../services/aggregate/ratings/title-queries.ts';
import { Pipeline, type Event } from '../../../support/pipeline.ts';
import { until } from '../../../support/until.ts';

const rating: Event = [ratings, { user: 'u', title: 't', rating: 4 }];

function open(standingIn = [ratingsProcessor]) {
  const pipeline = Pipeline.forTest(standingIn);
  const { connection, processors, reports } = pipeline;
  const stop = new AbortController();
  const start = () => standIn(connection, processors, stop.signal, (_, line) => reports.push(line));
  const lag = () => measureLag(connection, processors);
  const owned = () => until(async () => (await lag()).every(({ owner }) => owner));
  return { pipeline, stop, start, lag, owned };
}

test('a stand-in owns the shards until an event comes, and leaves that to a real worker', async () => {
  const { pipeline, start, lag, owned } = open();
  const relieved = start();
  await owned();
  await pipeline.publish([rating]);
  await relieved;
  expect((await lag()).filter(({ owner }) => owner)).toEqual([]);
  expect((await pipeline.dump()).size).toBe(0);
  await pipeline.settle();
  expect(await pipeline.ask(title, { id: 't' })).toMatchObject({ count: 1 });
});

test('none takes the place of a processor whose topics have records', async () => {
  const { pipeline, start } = open();
  await pipeline.publish([rating]);
  await start();
  expect(pipeline.reports).toEqual([]);
});

test('it lets go when told to stop', async () => {
  const { stop, start, lag, owned } = open();
  const stopped = start();
  await owned();
  stop.abort();
  await stopped;
  expect((await lag()).filter(({ owner }) => owner)).toEqual([]);
});

test('a dozen processors share one without a warning of too many listeners', async () => {
  const warn = vi.spyOn(process, 'emitWarning');
  onTestFinished(() => warn.mockRestore());
  const dozen = Array.from({ length: 12 }, (_, i) => ({ ...ratingsProcessor, name: `view-${i}` }));
  const { stop, start, owned } = open(dozen);
  const stopped = start();
  await owned();
  stop.abort();
  await stopped;
  expect(warn).not.toHaveBeenCalled();
});
