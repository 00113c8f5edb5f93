/** What any stored pipeline must do when today's code opens it. */
import { join } from 'node:path';
import { expect } from 'vitest';
import { NotFound } from '../../core/errors.ts';
import { CONTROL, setControl } from '../../core/runtime/control/control.ts';
import { Catalog } from '../../library/catalog.ts';
import { writeEventFiles } from '../faults/event-files.ts';
import type { Trial } from '../faults/trial.ts';
import { mismatch } from '../support/mismatch.ts';
import type { Event } from '../support/pipeline.ts';
import type { Fixture, Outcome } from './fixture.ts';

export async function answersAsRecorded(trial: Trial, fixture: Fixture, recorded: Outcome) {
  // Only an older format may need migrating.
  if (!fixture.isCurrent) await trial.tailrace.succeed('up', '--until-idle');
  expect(await trial.tailrace.json('verify')).toMatchObject({ ok: true });
  expect(await trial.tailrace.json('rejects')).toMatchObject(recorded.rejects);

  const store = await trial.pipeline.connection.store();
  const queries = await (await Catalog.load(trial.settings)).queries();
  expect(recorded.answers.length).toBeGreaterThan(100);
  for (const [name, parameters, expected] of recorded.answers) {
    const answer = await queries
      .find((query) => query.name === name)!
      .ask(store, parameters)
      .catch((error) => (error instanceof NotFound ? null : Promise.reject(error)));
    expect(mismatch(answer, expected), `${name} ${JSON.stringify(parameters)}`).toBeUndefined();
  }
}

/** A rebuild would give the same views, but would also remove the mark. */
export async function resumes(trial: Trial, fixture: Fixture) {
  const { tailrace, pipeline } = trial;
  for (const processor of pipeline.processors) {
    const keyspace = await pipeline.keyspace(processor);
    await keyspace.commit(setControl({ mark: 'kept' }), { key: CONTROL, expect: {} });
  }
  const catalog = await Catalog.load(trial.settings);
  const stored = fixture.record.events.map(([kind, row]): Event => [catalog.kind(kind), row]);
  const further = Array.from({ length: 30 }, () => trial.workload.round()).flat();
  trial.feeder.sent.push(...stored, ...further);

  await tailrace.json('ingest', writeEventFiles(join(tailrace.folder, 'further'), further));
  await tailrace.succeed('up', '--until-idle');
  await trial.compare({ repeats: true });
  for (const { name } of pipeline.processors) {
    expect((await trial.control(name)).get('mark'), name).toBe('kept');
  }
}

/** Relabels the views of `lsh`, and expects each command that would use them to refuse. */
export async function refusesLaterViews(trial: Trial, contents: () => unknown) {
  const keyspace = (await trial.pipeline.connection.store()).keyspace('lsh');
  const layout = { ...(await trial.control('lsh')).json<object>('layout'), format: 999 };
  await keyspace.commit(setControl({ layout: JSON.stringify(layout) }), {
    key: CONTROL,
    expect: {},
  });

  const before = await contents();
  const commands = [
    'up --only lsh',
    'query buckets titles',
    'cache clear titles',
    'verify lsh',
    'lag',
  ];
  for (const command of commands) {
    expect(await trial.tailrace.run(...command.split(' ')), command).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('the views of lsh were built by a later version; upgrade'),
    });
  }
  expect(await contents()).toEqual(before);
}
