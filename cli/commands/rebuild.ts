import { Command } from 'commander';
import { rebuild } from '../../core/runtime/tasks/rebuild.ts';
import { examples, timeoutOption } from '../options.ts';
import { withSession } from '../session.ts';

export default new Command('rebuild')
  .description("empty a processor's views and replay the log from its start")
  .argument('<processor>', 'as `tailrace lag` names it')
  .addOption(timeoutOption())
  .addHelpText('after', examples('rebuild ratings'))
  .action((name: string, { timeout }: { timeout: number }, command: Command) =>
    withSession(command, async ({ connection, catalog, signal, print }) => {
      await rebuild(connection, catalog.processor(name), {
        timeoutMs: timeout * 1000,
        signal,
      });
      print({ rebuilt: name }, `rebuilt ${name}`);
    }),
  );
