import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import type { Overrides } from '../../core/settings.ts';
import { demo } from '../demo/demo.ts';
import { examples } from '../options.ts';
import { hostOption, overridesFor, portOption, type Address } from '../serving.ts';
import { withSession } from '../session.ts';

export default new Command('demo')
  .summary('run the pipeline on generated data, and show the views move')
  .description(
    'Runs the pipeline on generated data, and shows the views move. So that nothing generated ' +
      'gets among real data, it runs embedded in a temporary folder, whatever the environment ' +
      'and the config file say. Flags can send it elsewhere; on Kafka or Redis its namespace ' +
      'and topic prefix are "tailrace-demo".',
  )
  .option('--once', 'print a short tour of results and exit')
  .addOption(hostOption())
  .addOption(portOption())
  .addHelpText('after', examples('demo', 'demo --once', 'demo --data demo-data'))
  .action(async ({ once = false, ...address }: Address & { once?: boolean }, command: Command) => {
    const flags = command.optsWithGlobals<Overrides>();
    const folder = await mkdtemp(join(tmpdir(), 'tailrace-demo-'));
    const name = flags.kafka || flags.redis ? 'tailrace-demo' : 'tailrace';
    const apart = {
      ...overridesFor(address),
      data: flags.data ?? folder,
      kafka: flags.kafka ?? '',
      schemaRegistry: flags.schemaRegistry ?? '',
      redis: flags.redis ?? '',
      namespace: flags.namespace ?? name,
      topicPrefix: flags.topicPrefix ?? name,
    };
    await withSession(command, (session) => demo(session, once), apart).finally(() =>
      rm(folder, { recursive: true, force: true }),
    );
  });
