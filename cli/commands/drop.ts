import { Command } from 'commander';
import { drop } from '../../core/runtime/tasks/rebuild.ts';
import { examples } from '../options.ts';
import { withSession } from '../session.ts';

export default new Command('drop')
  .description("remove a processor's keys and forget it; the log is left as it is")
  .argument('<processor>', 'as `tailrace lag` names it')
  .addHelpText('after', examples('drop ratings'))
  .action((name: string, _: unknown, command: Command) =>
    withSession(command, async ({ connection, catalog, print }) => {
      await drop(await connection.store(), catalog.processor(name).name);
      print({ dropped: name }, `dropped ${name}`);
    }),
  );
