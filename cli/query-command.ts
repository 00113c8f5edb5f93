/** What `query` and `export` share: a command line made from a query's definition. */
import { Argument, Command, Option } from 'commander';
import * as z from 'zod';
import type { Query } from '../core/queries/query.ts';
import { Control } from '../core/runtime/control/control.ts';
import { checkLayout, checkVersion } from '../core/runtime/control/layout.ts';
import type { Store } from '../core/store/store.ts';
import { readLists } from './lists.ts';
import { warn } from './output.ts';
import { withReadSession, type Session } from './session.ts';

/** `run` is given only the query's own parameters, whatever options the caller adds. */
export function commandOf(
  query: Query,
  run: (session: Session, parameters: never) => Promise<void>,
): Command {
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
  return subcommand.action(async () => {
    const byPosition = query.arguments.map((name, i) => [name, subcommand.processedArgs[i]]);
    const byName = Object.entries(subcommand.opts()).filter(([name]) => name in properties);
    const parameters = Object.fromEntries([...byName, ...byPosition]);
    for (const [name, path] of Object.entries<string | undefined>(parameters)) {
      if (schemaOf(name).fromFile && path !== undefined) parameters[name] = await readLists(path);
    }
    return withReadSession(subcommand, (session) => run(session, parameters as never));
  });
}

/** The store, once it is known to hold views that the query can read. */
export async function openViews(session: Session, query: Query, parameters: never): Promise<Store> {
  const name = query.processorFor(parameters);
  if (!(await checkViews(session, name)).known) {
    warn(`${name} has no views here yet; \`tailrace ingest\` and \`tailrace up\` make them`);
  }
  return session.connection.store();
}

/** A reader that asks for no settings of its own takes those that the views were built with. */
export async function checkViews({ connection, catalog }: Session, name: string): Promise<Control> {
  const processor = catalog.processor(name);
  const control = await Control.read((await connection.store()).keyspace(name));
  const configured = typeof connection.settings.processors[name] === 'object';
  (configured ? checkLayout : checkVersion)(processor, control);
  return control;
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
