/** Makes a subcommand of each query's definition. */
import { Command } from 'commander';
import { UsageError } from '../../core/errors.ts';
import type { Query } from '../../core/queries/query.ts';
import { loadSettings, type Overrides } from '../../core/settings.ts';
import { Catalog } from '../../library/catalog.ts';
import { examples } from '../options.ts';
import { warn } from '../output.ts';
import { checkViews, commandOf, openViews } from '../query-command.ts';
import { withSession, type Session } from '../session.ts';
import { show } from '../watch.ts';

/** Built once the settings are known, since they may name modules with queries of the user's own. */
export default async function queryCommand(given: Overrides): Promise<Command> {
  const command = new Command('query')
    .description('read a view; without a name, list the queries')
    .usage('[name] [arguments] [options]')
    .argument('[name...]')
    .option('--watch', 'print the result again whenever it changes')
    .addHelpText(
      'after',
      examples('query title 318', 'query rollup comedy romance', 'query top-titles --watch'),
    )
    .action(([name]: string[]) => {
      if (name) throw new UsageError(`there is no query "${name}"; \`tailrace query\` lists them`);
      return withSession(command, async ({ print }) => print(command.commands.map(summary)));
    });
  const catalog = await Catalog.load(await loadSettings(given));
  for (const query of await catalog.queries()) command.addCommand(commandFor(query));
  return command;
}

function summary(query: Command): Record<string, string> {
  const usage = query.usage().replace('[options]', '').trim();
  return { name: query.name(), arguments: usage, description: query.description() };
}

function commandFor(query: Query): Command {
  const subcommand: Command = commandOf(query, (session, parameters) =>
    answer(session, query, parameters, Boolean(subcommand.optsWithGlobals().watch)),
  );
  if (query.examples.length > 0) {
    const lines = query.examples.map((example) => `query ${query.name} ${example}`);
    subcommand.addHelpText('after', examples(...lines));
  }
  return subcommand;
}

async function answer(
  session: Session,
  query: Query,
  parameters: never,
  watching: boolean,
): Promise<void> {
  const store = await openViews(session, query, parameters);
  const print = (result: unknown): void => {
    session.print(result, result, query.columns);
    warnOfFullPage(result, parameters);
  };
  if (!watching) return print(await query.ask(store, parameters));

  const { Watches } = await import('../../core/queries/watches.ts');
  const watches = new Watches(store, async () => {
    // Another version may rebuild the views at any time.
    await checkViews(session, query.processorFor(parameters));
    return query.ask(store, parameters);
  });
  await show({ ...session, print }, watches.watch(query, parameters));
}

/** A list that stops at its limit looks whole. It is the result, or else its `top` or `items`. */
function warnOfFullPage(result: unknown, { limit, offset }: Record<string, unknown>): void {
  const { top, items } = (result ?? {}) as Record<string, unknown>;
  const rows = [result, top, items].find(Array.isArray)?.length;
  if (!rows || rows !== Number(limit) || offset === undefined) return;
  const ways = `--offset ${Number(offset) + rows} shows the next, and --limit 0 all`;
  warn(`there may be more rows; ${ways}`);
}
