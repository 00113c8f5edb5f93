import type { Connection } from '../../connection.ts';
import { Failure } from '../../errors.ts';
import type { Store } from '../../store/store.ts';
import { clear } from '../control/clear.ts';
import { Control } from '../control/control.ts';
import { checkNoneGrew, layoutOf } from '../control/layout.ts';
import { inputsOf, resume } from '../inputs.ts';
import type { Processor } from '../processor.ts';
import { Crew } from '../workers/crew.ts';
import { waitUntilIdle, type WaitOptions } from './wait.ts';

/** Empties a processor's views and replays the log, as one more of its workers. */
export async function rebuild(
  connection: Connection,
  processor: Processor,
  options: WaitOptions,
): Promise<void> {
  const [topics, store] = await Promise.all([connection.topics(), connection.store()]);
  const inputs = await inputsOf(processor, topics);
  // The views may be the only copy left, so first make sure that the log can replace them.
  const { allowTruncatedLog } = connection.settings;
  await resume(topics.log, processor, inputs.partitions, Control.empty, allowTruncatedLog);

  checkNoneGrew(processor.name, await Control.read(store.keyspace(processor.name)), inputs.topics);
  await clear(store, processor.name, layoutOf(processor, inputs.topics));

  const crew = new Crew(connection, { lazy: true }).start([processor]);
  await crew.during(
    (signal) => waitUntilIdle(connection, [processor], { ...options, signal }),
    options.signal,
  );
}

/** Removes a processor's keys, and forgets that it ever ran. */
export async function drop(store: Store, name: string): Promise<void> {
  const control = await Control.read(store.keyspace(name));
  const [pulse] = control.pulses(await store.now()).values();
  if (pulse) {
    throw new Failure(
      `${name} is running as ${pulse.owner}, and would only build its views again; stop that ` +
        `worker first, and to keep it off set "processors": {"${name}": false} in tailrace.config.json`,
    );
  }
  await clear(store, name, null);
}
