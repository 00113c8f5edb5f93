import { Command } from 'commander';
import { UsageError } from '../../core/errors.ts';
import { waitUntilIdle } from '../../core/runtime/tasks/wait.ts';
import { Crew, untilAborted } from '../../core/runtime/workers/crew.ts';
import { tuneCollector } from '../collector.ts';
import { examples, onlyOption, timeoutOption } from '../options.ts';
import { warn } from '../output.ts';
import { hostOption, overridesFor, portOption, whileServing, type Address } from '../serving.ts';
import { THREAD_SCRIPT, withSession, type Session } from '../session.ts';

const API = 'api';

interface Options extends Address {
  only?: string[];
  untilIdle?: boolean;
  timeout: number;
}

export default new Command('up')
  .description('run the processors that keep the views, and serve HTTP')
  .addOption(onlyOption())
  .addOption(hostOption())
  .addOption(portOption())
  .option('--until-idle', 'serve nothing, and exit once the views have caught up')
  .addOption(timeoutOption())
  .addHelpText(
    'after',
    examples(
      'up',
      'up --only ratings --kafka localhost:9092 --redis redis://localhost:6379',
      'up --only api --port 8080',
      'up --until-idle',
    ),
  )
  .action((options: Options, command: Command) =>
    withSession(command, (session) => up(session, options), overridesFor(options)),
  );

async function up(session: Session, options: Options): Promise<void> {
  const { connection, catalog, signal } = session;
  const { only, untilIdle, timeout, host, port } = options;
  const processors = catalog.chosen(only?.filter((name) => name !== API));
  const serving = !untilIdle && (only?.includes(API) ?? true);
  if (!serving && (host ?? port) !== undefined) {
    throw new UsageError(`--host and --port need ${API} in --only, and no --until-idle`);
  }
  if (!serving && processors.length === 0) throw new UsageError('there is no processor to run');
  // A wrong address should fail now. An outage later on is waited out.
  await Promise.all([connection.topics(), connection.store()]);
  tuneCollector();

  const crew = new Crew(connection, {
    lazy: untilIdle,
    threads: THREAD_SCRIPT,
    report: reporter(),
  });
  const untilCaughtUp = (signal: AbortSignal) =>
    waitUntilIdle(connection, processors, { timeoutMs: timeout * 1000, signal });
  const untilStopped = (signal: AbortSignal) =>
    whileServing(session, processors, (url) => {
      warn(`serving ${url}`);
      return untilAborted(signal);
    });
  const work = serving ? untilStopped : untilIdle ? untilCaughtUp : untilAborted;
  await crew.start(processors).during(work, signal);
}

/** Says a thing once, however often a worker meets it in a row. */
function reporter(): (processor: string, message: string) => void {
  const last = new Map<string, { message: string; at: number }>();
  return (processor, message) => {
    const before = last.get(processor);
    const at = performance.now();
    last.set(processor, { message, at });
    if (before?.message === message && at - before.at < 30_000) return;
    warn(`${new Date().toISOString()} ${processor}: ${message}`);
  };
}
