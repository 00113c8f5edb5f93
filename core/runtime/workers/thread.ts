/** Runs some processors on a thread of their own, with connections of their own. */
import { once } from 'node:events';
import { constants, getPriority, setPriority } from 'node:os';
import { Worker } from 'node:worker_threads';
import { Failure } from '../../errors.ts';
import type { Settings } from '../../settings.ts';

/** Room for a large batch's short-lived objects to die young. The heap grows to it only in use. */
const YOUNG_MB = 384;
/** In units of `nice`. Against a busy thread this leaves about a tenth of a core. */
const GIVE_WAY_BY = 10;

export interface ThreadJob {
  settings: Settings;
  names: string[];
  lazy?: boolean;
}

/** An error loses its class on the way out of a thread, so a failure is sent as its message. */
export type ThreadMessage = { processor: string; report: string } | { failure: string };

export async function runOnThread(
  script: URL,
  job: ThreadJob,
  signal: AbortSignal,
  report: (processor: string, message: string) => void,
): Promise<void> {
  if (signal.aborted) return;
  const thread = new Worker(script, {
    workerData: job,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MB },
  });
  let failure: string | undefined;
  thread.on('message', (message: ThreadMessage) => {
    if ('failure' in message) failure = message.failure;
    else report(message.processor, message.report);
  });
  signal.addEventListener('abort', () => thread.postMessage('stop'), { once: true });

  await once(thread, 'exit');
  if (failure !== undefined) throw new Failure(failure);
  if (!signal.aborted) throw new Failure(`the thread of ${job.names.join(', ')} ended unasked`);
}

/**
 * Lets live events and readers have the cores before the calling thread. Only Linux gives a thread
 * a priority of its own; elsewhere the call would slow the whole process.
 */
export function giveWay(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.min(getPriority() + GIVE_WAY_BY, constants.priority.PRIORITY_LOW));
  } catch {
    // A sandbox may forbid it, and the work is the same without.
  }
}
