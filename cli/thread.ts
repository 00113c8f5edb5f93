/** The script of a processors' thread. It runs them until its parent says stop. */
import { parentPort, workerData } from 'node:worker_threads';
import { Failure } from '../core/errors.ts';
import { giveWay, type ThreadJob, type ThreadMessage } from '../core/runtime/workers/thread.ts';

// Loading the code is heavy work too.
giveWay();
const { Connection } = await import('../core/connection.ts');
const { Crew, untilAborted } = await import('../core/runtime/workers/crew.ts');
const { Catalog } = await import('../library/catalog.ts');

const { settings, names, lazy } = workerData as ThreadJob;
const parent = parentPort!;
const send = (message: ThreadMessage): void => parent.postMessage(message);
const stopped = new AbortController();
parent.once('message', () => stopped.abort());

const catalog = await Catalog.load(settings);
const connection = new Connection(settings);
try {
  await new Crew(connection, { lazy, report: (processor, report) => send({ processor, report }) })
    .start(catalog.chosen(names))
    .during(untilAborted, stopped.signal);
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  send({ failure: error.message });
} finally {
  await connection.close();
  parent.unref();
}
