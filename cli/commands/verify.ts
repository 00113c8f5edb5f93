import { Command } from 'commander';
import { Failure } from '../../core/errors.ts';
import { verify, type Verdict } from '../../core/runtime/tasks/verify.ts';
import { examples } from '../options.ts';
import { plural } from '../output.ts';
import { withReadSession } from '../session.ts';

const MAX_SHOWN = 20;

export default new Command('verify')
  .description('compute the views again from the log, and compare')
  .argument('[processor]', 'all that have run here, unless given')
  .addHelpText('after', examples('verify', 'verify ratings --json'))
  .action((name: string | undefined, _: unknown, command: Command) =>
    withReadSession(command, async ({ connection, catalog, signal, print }) => {
      const { settings } = connection;
      const verdicts: Verdict[] = [];
      for (const processor of name ? [catalog.processor(name)] : catalog.enabled) {
        verdicts.push(await verify(connection, processor, signal));
      }

      const checked = verdicts.filter(({ known }) => known);
      const unbuilt = verdicts.find(({ behind }) => behind > 0);
      if (checked.length === 0 && unbuilt) {
        throw new Failure(
          `${unbuilt.processor} has no views here, though the log has events for it; ` +
            '`tailrace up` makes them',
        );
      }

      const processors = checked.map(({ processor, events, behind, differing }) => ({
        processor,
        events,
        behind,
        differences: differing,
      }));
      const differences = verdicts.flatMap(({ processor, differences }) =>
        differences.map((d) => ({ ...d, key: `${settings.namespace}:{${processor}}:${d.key}` })),
      );
      const wrong = processors.find((processor) => processor.differences > 0);
      print(
        { ok: !wrong, processors, differences },
        wrong ? { processors, differences: differences.slice(0, MAX_SHOWN) } : processors,
      );
      if (!wrong) return;
      throw new Failure(
        `${wrong.processor} differs from the log in ${plural(wrong.differences, 'place')}; ` +
          `\`tailrace rebuild ${wrong.processor}\` mends that`,
      );
    }),
  );
