import { Command } from 'commander';
import { UsageError } from '../../core/errors.ts';
import { Crew, untilAborted } from '../../core/runtime/crew.ts';
import { waitUntilIdle } from '../../core/runtime/wait.ts';
import { examples, onlyOption, timeoutOption } from '../options.ts';
import { warn } from '../output.ts';
import { withSession } from '../session.ts';

const THREADS = new URL('../thread.js', import.meta.url);

interface Options {
  only?: string[];
  untilIdle?: boolean;
  timeout: number;
}

export default new Command('up')
  .description('run the processors that keep the views')
  .addOption(onlyOption())
  .option('--until-idle', 'exit once the views have caught up')
  .addOption(timeoutOption())
  .addHelpText(
    'after',
    examples(
      'up',
      'up --only ratings --kafka localhost:9092 --redis redis://localhost:6379',
      'up --until-idle',
    ),
  )
  .action(({ only, untilIdle, timeout }: Options, command: Command) =>
    withSession(command, async ({ connection, catalog, signal }) => {
      const processors = catalog.chosen(only);
      if (processors.length === 0) throw new UsageError('every processor is switched off');
      // A wrong address should fail now. An outage later on is waited out.
      await Promise.all([connection.topics(), connection.store()]);

      const crew = new Crew(connection, {
        lazy: untilIdle,
        threads: THREADS,
        report: reporter(),
      }).start(processors);
      const untilCaughtUp = (signal: AbortSignal) =>
        waitUntilIdle(connection, processors, { timeoutMs: timeout * 1000, signal });
      await crew.during(untilIdle ? untilCaughtUp : untilAborted, signal);
    }),
  );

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
