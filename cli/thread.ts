/** The script of a processors' thread. It runs them until its parent says stop. */
import { parentPort, workerData } from 'node:worker_threads';
import { Connection } from '../core/connection.ts';
import { Failure } from '../core/errors.ts';
import { Crew, untilAborted } from '../core/runtime/crew.ts';
import { giveWay, type ThreadJob, type ThreadMessage } from '../core/runtime/thread.ts';
import { Catalog } from '../library/catalog.ts';

const { settings, names, lazy } = workerData as ThreadJob;
const parent = parentPort!;
const send = (message: ThreadMessage): void => parent.postMessage(message);
const stopped = new AbortController();
parent.once('message', () => stopped.abort());

const catalog = await Catalog.load(settings);
giveWay();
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
