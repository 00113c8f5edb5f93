/** Makes a subcommand of each query's definition. */
import { Argument, Command, Option } from 'commander';
import * as z from 'zod';
import { UsageError } from '../../core/errors.ts';
import type { Query } from '../../core/queries/query.ts';
import { Control } from '../../core/runtime/control.ts';
import { checkLayout, settingsIn } from '../../core/runtime/layout.ts';
import type { Processor } from '../../core/runtime/processor.ts';
import { loadSettings, type Overrides } from '../../core/settings.ts';
import type { Store } from '../../core/store/store.ts';
import { Catalog } from '../../library/catalog.ts';
import { readLines } from '../lines.ts';
import { examples } from '../options.ts';
import { warn } from '../output.ts';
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
  const subcommand = new Command(query.name).description(query.description);
  const { properties = {}, required = [] } = z.toJSONSchema(query.parameters, { io: 'input' });
  const schemaOf = (name: string) => properties[name] as z.core.JSONSchema.JSONSchema;

  for (const name of query.arguments) {
    const { type, description } = schemaOf(name);
    const spelt = type === 'array' ? `${name}...` : name;
    const brackets = required.includes(name) ? `<${spelt}>` : `[${spelt}]`;
    subcommand.addArgument(new Argument(brackets, description));
  }
  for (const name of Object.keys(properties).filter((p) => !query.arguments.includes(p))) {
    const option = optionFor(name, schemaOf(name));
    subcommand.addOption(option.makeOptionMandatory(required.includes(name)));
  }
  if (query.examples.length > 0) {
    const lines = query.examples.map((example) => `query ${query.name} ${example}`);
    subcommand.addHelpText('after', examples(...lines));
  }
  return subcommand.action(async () => {
    const byPosition = query.arguments.map((name, i) => [name, subcommand.processedArgs[i]]);
    const parameters = { ...subcommand.opts(), ...Object.fromEntries(byPosition) };
    for (const [name, path] of Object.entries<string | undefined>(parameters)) {
      if (schemaOf(name).fromFile && path !== undefined) parameters[name] = await readLines(path);
    }
    return withSession(subcommand, (session) =>
      answer(session, query, parameters as never, Boolean(subcommand.optsWithGlobals().watch)),
    );
  });
}

function optionFor(name: string, schema: z.core.JSONSchema.JSONSchema): Option {
  const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  if (schema.type === 'boolean') return new Option(flag, schema.description);
  if (schema.fromFile) {
    return new Option(`${flag} <file>`, `${schema.description}, one a line; - for standard input`);
  }
  const value = schema.enum?.join('|') ?? (schema.type === 'integer' ? 'n' : 'value');
  const option = new Option(`${flag} <${value}>`, schema.description).default(schema.default);
  return schema.type === 'array' ? option.argParser((list) => list.split(',')) : option;
}

async function answer(
  session: Session,
  query: Query,
  parameters: never,
  watching: boolean,
): Promise<void> {
  const { connection, catalog } = session;
  const processor = catalog.processor(query.processorFor(parameters));
  const store = await connection.store();
  const configured = typeof connection.settings.processors[processor.name] === 'object';
  await checkViews(store, processor, configured);
  if (!watching) return session.print(await query.ask(store, parameters));

  const { Watches } = await import('../../core/queries/watches.ts');
  await show(session, new Watches(store).watch(query, parameters));
}

/** A reader that asks for no settings of its own takes those that the views were built with. */
async function checkViews(store: Store, processor: Processor, configured: boolean): Promise<void> {
  const control = await Control.read(store.keyspace(processor.name));
  const settings = configured ? processor.settings : settingsIn(control.get('layout'));
  checkLayout({ ...processor, settings }, control);
  if (!control.known) {
    warn(
      `${processor.name} has no views here yet; \`tailrace ingest\` and \`tailrace up\` make them`,
    );
  }
}
