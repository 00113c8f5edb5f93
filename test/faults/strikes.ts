/**
 * The two faults that the fence is there for, which are struck both with it and without it. Each
 * catches the commit of a new title. That adds to its keywords' counts, so applying it twice shows.
 */
import { titles } from '../../schemas/ratings.ts';
import { title } from '../../services/aggregate/ratings/title-queries.ts';
import { until } from '../support/until.ts';
import { proxyToRedis } from './servers.ts';
import type { Trial } from './trial.ts';
import { KEYWORDS } from './workload.ts';

const WITNESS = { id: 'witness', keywords: KEYWORDS };
const ITS_KEY = '{ratings}:title:witness';

/** Redis applies the commit, and its worker never hears so. */
export async function loseCommitReply(trial: Trial, redis: { port: number }) {
  const proxy = await proxyToRedis(redis);
  const worker = trial.up(...proxy.flags);
  await trial.flowing();
  const applied = () => until(() => trial.pipeline.ask(title, { id: WITNESS.id }));
  await Promise.all([proxy.loseReplyTo(ITS_KEY, applied), trial.feeder.send([[titles, WITNESS]])]);
  return { proxy, worker };
}

/**
 * Freezes a worker with the commit on its way, until another has taken over and gone on. `deliver`
 * then lets the commit arrive, and resolves once Redis has given the answer that is expected.
 */
export async function freezeWhileCommitting(trial: Trial, redis: { port: number }) {
  const proxy = await proxyToRedis(redis);
  const frozen = trial.up(...proxy.flags);
  await trial.flowing();
  const held = proxy.holdFrom((piece) => piece.includes(ITS_KEY));
  await Promise.all([held, trial.feeder.send([[titles, WITNESS]])]);
  frozen.child.kill('SIGSTOP');

  const successor = trial.up();
  await trial.flowing();
  async function deliver(answer: 'done' | 'refused') {
    const answered = proxy.reply(answer);
    proxy.restore();
    await answered;
  }
  return { frozen, successor, deliver };
}
