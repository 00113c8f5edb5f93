import { extname } from 'node:path';
import { Command, Option } from 'commander';
import { UsageError } from '../../core/errors.ts';
import type { Export } from '../../core/queries/export.ts';
import { allExports } from '../../services/graph/exports/all.ts';
import { examples } from '../options.ts';
import { warn } from '../output.ts';
import { commandOf, openViews } from '../query-command.ts';
import { writeWhole } from '../write-whole.ts';

const command = new Command('export').description('write a view to a file for other tools');
for (const definition of allExports) command.addCommand(commandFor(definition));
export default command.addHelpText('after', examples(...allExports.flatMap(examplesOf)));

function commandFor(definition: Export): Command {
  const { query, formats } = definition;
  const names = Object.keys(formats);
  const subcommand = commandOf(query, async (session, parameters) => {
    const options = subcommand.opts<{ out: string; format?: string }>();
    const { out, format = extname(out).slice(1).toLowerCase() } = options;
    if (!names.includes(format)) throw new UsageError(`give --format: ${names.join(' or ')}`);
    const store = await openViews(session, query, parameters);
    const result = await query.ask(store, parameters);
    await writeWhole(out, formats[format]!(result as never), session.signal);
    const warning = definition.warning?.(result as never);
    if (warning) warn(warning);
    if (out !== '-') session.print({ out, format }, `wrote ${out}`);
  });
  return subcommand
    .addOption(new Option('--format <name>', "by default, the file's extension").choices(names))
    .requiredOption('--out <path>', 'where to write; - for standard output')
    .addHelpText('after', examples(...examplesOf(definition)));
}

function examplesOf({ query, examples }: Export): string[] {
  return examples.map((example) => `export ${query.name} ${example}`);
}
